"""Small dialogs. None of them waits for its answer, so the monitor behind it goes on."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from acquire.errors import TremorscopeError


def open_dialog(dialog: QDialog, name: str) -> None:
    """Show a dialog over its window, and delete it once it is answered."""
    dialog.setObjectName(name)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def confirm(parent: QWidget, question: str, yes: str, act: Callable[[], object], *, key: str = "") -> None:
    """Do it only if the user says `yes`, or presses `key`. Enter and Esc decline."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Are you sure?", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    agree = box.addButton(yes, QMessageBox.ButtonRole.DestructiveRole)
    agree.setObjectName("agree")
    decline = box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole)
    decline.setObjectName("decline")
    box.setDefaultButton(decline)
    box.finished.connect(lambda: act() if box.clickedButton() is agree else None)
    if key:
        QShortcut(QKeySequence(key), box).activated.connect(agree.click)
    open_dialog(box, "question")


def show_sentences(parent: QWidget, title: str, sentences: Sequence[str]) -> None:
    """Show text of any length."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.resize(640, 360)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(QPlainTextEdit("\n\n".join(sentences), readOnly=True))
    layout.addWidget(buttons)
    open_dialog(dialog, "sentences")


def ask_for_text(
    parent: QWidget, name: str, question: str, take: Callable[[str], object], *, offered: tuple[str, ...] = ()
) -> None:
    """Ask for one line. Anything `offered` can be picked instead, and the first stands there already."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(question.rstrip(":"))
    dialog.setLabelText(question)
    if offered:
        dialog.setComboBoxItems(list(offered))
        dialog.setComboBoxEditable(True)
    dialog.textValueSelected.connect(take)
    dialog.resize(420, dialog.height())
    open_dialog(dialog, name)


def ask_for_files(
    parent: QWidget,
    question: str,
    folder: Path,
    take: Callable[[list[Path]], object],
    *,
    mode: QFileDialog.FileMode = QFileDialog.FileMode.ExistingFile,
    kinds: str = "",
) -> None:
    """Ask for files or a folder that exist. `kinds` is a filter such as "Setups (*.toml)"."""
    dialog = QFileDialog(parent, question, str(folder), kinds)
    dialog.setFileMode(mode)
    dialog.filesSelected.connect(lambda names: take([Path(name) for name in names]))
    open_dialog(dialog, "file_dialog")


def ask_for_new_file(
    parent: QWidget, question: str, offered: Path, kinds: dict[str, str], take: Callable[[Path], object]
) -> None:
    """Ask for a name to write to. `kinds` has the words for each suffix; a name without one gets the chosen kind's."""
    suffix_of_filter = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    dialog = QFileDialog(parent, question, str(offered), ";;".join(suffix_of_filter))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # since nothing is ever overwritten

    def take_with_suffix(name: str) -> None:
        has_suffix = Path(name).suffix.casefold() in kinds
        take(Path(name if has_suffix else name + suffix_of_filter[dialog.selectedNameFilter()]))

    dialog.fileSelected.connect(take_with_suffix)
    open_dialog(dialog, "file_dialog")


def show_document(path: Path) -> None:
    """Open a file in the program that the system has for it."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path.absolute())):
        raise TremorscopeError(f"{path} is written, but this computer has no program to show it. Install a PDF viewer.")
