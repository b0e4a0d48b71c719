"""The application's one window, with its panes: start, connect, monitor and review. Nothing else imports PySide6.

Every action and every widget that a user can work has an object name, by which tests find it.
"""
