import socket
import uuid
from contextlib import closing

from drivers.lsl import relay
from tests.outlets import outlet
from tests.support import until


def test_one_question_on_the_shared_port_is_answered_by_every_outlet(lsl, monkeypatch):
    kind = uuid.uuid4().hex
    outlets = [outlet(lsl, f"relayed {number}", 100, ["a"], kind=kind) for number in range(3)]
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as placeholder:
        placeholder.bind(("127.0.0.1", 0))
        shared = placeholder.getsockname()
    monkeypatch.setattr(relay, "_SHARED_PORT", shared[1])
    answers = set()

    def ask():
        reader.sendto(f"LSL:shortinfo\r\ntype='{kind}'\r\n{reader.getsockname()[1]} 1\r\n".encode(), shared)
        answers.clear()
        try:
            while len(answers) < len(outlets):
                answers.add(reader.recv(2**16))
        except TimeoutError:
            return False
        return True

    with closing(relay.QueryRelay()), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as reader:
        reader.bind(("127.0.0.1", 0))
        reader.settimeout(1)
        until(ask)
    assert all(b"<name>relayed " in answer for answer in answers)
