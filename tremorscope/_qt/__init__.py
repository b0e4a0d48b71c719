"""The Qt window around the vispy canvas: menus, keys and controls."""
