"""`load` as a type checker sees it.

Only the file tells a model's kind. A union of the kinds would make every caller narrow it first,
and Any would let a misspelt method through. So the result is typed as all the kinds at once.
"""

from typing import TYPE_CHECKING

__all__ = ["load"]

if TYPE_CHECKING:
    from wordorder.flex.model import FlexModel
    from wordorder.formats._streams import FilePath
    from wordorder.java.mstparser import MstParserModel
    from wordorder.reorder.btg import BtgPreorderer
    from wordorder.reorder.dep.model import DependencyPreorderer
    from wordorder.reorder.edges import EdgeModel

    # The kinds disagree about `train`, which nobody calls on a loaded model.
    class AnyModel(  # type: ignore[misc]
        BtgPreorderer, DependencyPreorderer, EdgeModel, FlexModel, MstParserModel
    ):
        """A model of whichever kind its file holds."""

    def load(path: FilePath) -> AnyModel:
        """Open a model of any kind. To refuse other kinds, call `load` on the model's class.

        :param path: A file that `save` wrote, which may be compressed.
        """

else:
    from wordorder.core.model import load
