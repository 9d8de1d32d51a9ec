"""One neutral dark theme, so that nothing round the canvas tints the eye."""

from functools import cache
from pathlib import Path

import qtawesome
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

DESK = "#1b1b1b"  # behind the canvas
FIELD = "#222222"
PANEL = "#2e2e2e"
RAISED = "#414141"
HOVER = "#4e4e4e"
TEXT = "#e2e2e2"
QUIET = "#a3a3a3"
DISABLED = "#6c6c6c"
ACCENT = "#5b9bd9"
CHOSEN = "#3a5f85"

_STYLE = f"""
QToolTip {{ background: {FIELD}; color: {TEXT}; border: 1px solid {HOVER}; padding: 5px; }}
QMenuBar {{ background: none; padding: 2px; }}
QWidget[role="header"] {{ border-bottom: 1px solid {DESK}; }}
QTabBar::tab {{ color: {QUIET}; border-bottom: 2px solid transparent; padding: 6px 20px; }}
QTabBar::tab:hover, QTabBar::tab:selected {{ color: {TEXT}; }}
QTabBar::tab:selected {{ border-color: {ACCENT}; }}
QMenuBar::item {{ padding: 4px 9px; border-radius: 4px; }}
QMenuBar::item:selected {{ background: {RAISED}; }}
QStatusBar {{ border-top: 1px solid {DESK}; }}
QStatusBar::item {{ border: none; }}
QToolBar {{ border: none; spacing: 3px; padding: 5px; }}
QToolBar::separator {{ background: {RAISED}; width: 1px; height: 1px; margin: 5px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px; }}
QToolButton:hover {{ background: {RAISED}; }}
QToolButton:checked {{ background: {CHOSEN}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton[role="disclosure"] {{ background: none; color: {QUIET}; padding: 2px 0; }}
QToolButton[role="slot"] {{ border: 1px dashed {DISABLED}; color: {QUIET}; }}
QPushButton {{ background: {RAISED}; border: 1px solid transparent; border-radius: 5px; padding: 6px 14px; }}
QPushButton:hover {{ background: {HOVER}; }}
QPushButton:default, QPushButton[role="main"] {{ background: {CHOSEN}; }}
QPushButton:default:hover, QPushButton[role="main"]:hover {{ background: #4773a1; }}
QPushButton:disabled {{ background: #373737; }}
QStatusBar QPushButton {{ padding: 1px 10px; }}
QPushButton:focus, QToolButton:focus {{ border-color: {TEXT}; }}
QLabel[role="heading"] {{ font-weight: bold; }}
QLabel[role="quiet"] {{ color: {QUIET}; }}
QLabel[role="notice"] {{ background: {CHOSEN}; border-radius: 6px; padding: 8px 14px; }}
QAbstractSpinBox {{ background: {FIELD}; border: 1px solid {FIELD}; border-radius: 4px; padding: 2px 4px; }}
QAbstractSpinBox:focus {{ border-color: {ACCENT}; }}
QComboBox {{ background: #353535; padding: 3px 8px; }}
QSlider {{ min-height: 18px; }}
QSlider::groove:horizontal {{ height: 4px; background: {DESK}; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {ACCENT}; border-radius: 2px; }}
QSlider::handle:horizontal {{ background: #cfcfcf; width: 12px; margin: -4px 0; border-radius: 6px; }}
QSlider::handle:horizontal:hover, QSlider::handle:horizontal:focus {{ background: white; }}
QSlider::sub-page:horizontal:disabled, QSlider::handle:horizontal:disabled {{ background: {HOVER}; }}
QCheckBox {{ spacing: 8px; }}
QCheckBox::indicator:unchecked {{
    background: {FIELD}; border: 1px solid {DISABLED}; border-radius: 2px; width: 12px; height: 12px;
}}
QProgressBar {{ background: {DESK}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QFileDialog QToolButton {{ background: {QUIET}; }}  /* Qt's own arrows are black */
QScrollArea {{ border: none; }}
QScrollBar[role="floating"] {{ background: rgba(0, 0, 0, 110); }}
QScrollBar[role="floating"]::handle {{
    background: {QUIET}; border-radius: 3px; margin: 3px; min-width: 6px; min-height: 6px;
}}
QScrollBar[role="floating"]::handle:horizontal {{ min-width: 32px; }}
QScrollBar[role="floating"]::handle:vertical {{ min-height: 32px; }}
QScrollBar[role="floating"]::handle:hover {{ background: white; }}
QScrollBar[role="floating"]::add-line, QScrollBar[role="floating"]::sub-line {{ width: 0; height: 0; }}
QScrollBar[role="floating"]::add-page, QScrollBar[role="floating"]::sub-page {{ background: none; }}
"""


def apply_theme(application: QApplication) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(RAISED), QColor(PANEL))
    for each, colour in [
        (role.Base, FIELD),
        (role.AlternateBase, PANEL),
        (role.Highlight, CHOSEN),
        (role.Accent, ACCENT),
        (role.Link, ACCENT),
        (role.HighlightedText, "white"),
        (role.PlaceholderText, QUIET),
    ]:
        palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(each, QColor(TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(DISABLED))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)


def icon(name: str) -> QIcon:
    """An icon of the Material Design set, drawn from its font and so sharp at any scale."""
    return _icon_font().icon(f"mdi6.{name}", color=TEXT, color_disabled=DISABLED)


@cache
def _icon_font() -> qtawesome.IconicFont:
    """Material Design Icons alone. `qtawesome.icon` would load eleven more, under other licences."""
    folder = Path(qtawesome.__file__).with_name("fonts")
    font, names = (next(folder.glob(f"materialdesignicons6*{suffix}")).name for suffix in (".ttf", ".json"))
    return qtawesome.IconicFont(("mdi6", font, names))
