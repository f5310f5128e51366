"""The manual, as it is shipped with the program."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QLineEdit, QTextBrowser, QWidget

from fmt_desktop._paths import manual_folder
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog

_WIDEST_PICTURE_PX = 820


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Manual")
        self.page = page = QTextBrowser(openLinks=False)
        page.setAccessibleName("Manual")
        page.document().setDocumentMargin(18)
        self.search = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        self.search.setAccessibleName("Find on this page")
        back = widgets.button("Back", page.backward)
        page.backwardAvailable.connect(back.setEnabled)
        page.anchorClicked.connect(self._follow)
        page.sourceChanged.connect(self._typeset)
        self.search.returnPressed.connect(self._find)
        bar = widgets.row(back, widgets.button("Contents", page.home), None, self.search)
        self.setLayout(widgets.column(bar, page, margin=8))
        self.prefer_size(920, 900)
        page.setSource(QUrl.fromLocalFile(manual_folder() / "README.md"))

    def _follow(self, link: QUrl) -> None:
        if (url := self.page.source().resolved(link)).isLocalFile():
            self.page.setSource(url)
        else:
            QDesktopServices.openUrl(url)

    def _find(self) -> None:
        if not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())

    def _typeset(self, url: QUrl) -> None:
        """Qt's Markdown gives headings no anchors, and shows pictures at full size."""
        document = self.page.document()
        _shrink_pictures(document)
        _space_out(document)
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            words = "".join(letter for letter in block.text().lower() if letter.isalnum() or letter in " -")
            if block.blockFormat().headingLevel() and words.replace(" ", "-") == url.fragment():
                self.page.verticalScrollBar().setValue(round(document.documentLayout().blockBoundingRect(block).top()))


def _shrink_pictures(document: QTextDocument) -> None:
    cursor = QTextCursor(document)
    while not (cursor := document.find("\ufffc", cursor)).isNull():
        name = cursor.charFormat().toImageFormat().name()
        picture = QImage(str(manual_folder() / name))
        if picture.width() > _WIDEST_PICTURE_PX:
            picture = picture.scaledToWidth(_WIDEST_PICTURE_PX, Qt.TransformationMode.SmoothTransformation)
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
    document.markContentsDirty(0, document.characterCount())


def _space_out(document: QTextDocument) -> None:
    for block in map(document.findBlockByNumber, range(1, document.blockCount())):
        if not (cursor := QTextCursor(block)).currentTable():
            look = block.blockFormat()
            look.setTopMargin(22 if look.headingLevel() else 10)
            look.setBottomMargin(8)
            cursor.setBlockFormat(look)
