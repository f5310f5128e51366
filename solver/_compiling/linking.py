"""Each kernel is optimised once, as a whole.

By itself numba optimises and assembles every helper together with all that it calls, so the innermost ones dozens of
times over. These classes override private steps of numba's. Should a release rename those, kernels only compile slower.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Part(JITCodeLibrary):
    """Kept to be linked into kernels, and never run by itself."""

    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy
        self._finalized = False
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # for which no code is made


class _Whole(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"  # so LLVM may drop the arguments that a helper does not use
        super()._optimize_final_module()


class _CompilerInto(Compiler):
    library_class: type[JITCodeLibrary]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class PartCompiler(_CompilerInto):
    library_class = _Part


class KernelCompiler(_CompilerInto):
    library_class = _Whole
