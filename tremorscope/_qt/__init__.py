"""The main window around the vispy canvas: menus, keys and controls. Nothing else imports PySide6.

Every action and every widget that a user can work has an object name, by which tests find it.
"""
