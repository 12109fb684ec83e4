"""A formula compiles to a draft in LLVM's language, which only the kernel that holds it finishes.

By itself Numba optimises each function and makes machine code of it, and does so again inside each caller, at every
level of nesting. Nobody calls a formula from Python, so all that is waste. Drafts lean on Numba's internals; where
those are not as expected, formulas take the ordinary, slower way.
"""

import dis
import functools
from types import CodeType

from llvmlite import binding
from numba import types
from numba.core import compiler
from numba.core.codegen import CodeLibrary, JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_machinery import PassManager
from numba.core.typing import Context

from halfspace.kernels.lowering import OPERATORS, OnLanes

# Numba's passes for constructs that are rare in formulas, and the words and instructions that show such a construct.
_RARELY_NEEDED = frozenset(
    {
        "with_lifting",
        "inline_closure_likes",
        "Rewrite dynamic raises",
        "make_function_op_code_to_jit_function",
        "inline_inlinables",
        "find_literally",
        "literal_unroll",
        "LiteralPropagation",
        "nopython_rewrites",
        "dump_parfor_diagnostics",
    }
)
_RARE_WORDS = frozenset({"literally", "literal_unroll", "isinstance", "hasattr"})
_RARE_INSTRUCTIONS = frozenset({"MAKE_FUNCTION", "BUILD_LIST", "RAISE_VARARGS", "WITH_EXCEPT_START"})
_CALLS_PYTHON = frozenset({"print", "objmode"})  # only finished code can find its Python objects
_HAS_NEW_PASSES = hasattr(JITCPUCodegen, "_pass_builder") and hasattr(binding.FunctionPassManager, "add_sroa_pass")


class _NoEngine:
    """Stands for the code generator when Numba hands it a function's Python objects, which a draft does not use."""

    def set_env(self, _name: str, _environment: object) -> None:
        pass


class _Draft(JITCodeLibrary):
    """One function, and a list of those that it calls."""

    codegen = _NoEngine()
    _shared_module: binding.ModuleRef | None

    def _optimize_functions(self, module: binding.ModuleRef) -> None:
        """Only move variables into registers, which leaves a fraction of the code to be copied at each call."""
        if not _HAS_NEW_PASSES:  # the old ones do little more than that
            super()._optimize_functions(module)
            return
        module.data_layout = self._codegen._data_layout
        builder, passes = self._codegen._pass_builder(), binding.create_new_function_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        for function in module.functions:
            if not function.is_declaration:
                passes.run(function, builder)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0

    def _get_module_for_linking(self) -> binding.ModuleRef:
        """This function with all that it reaches. Only a kernel asks, so nothing is copied level by level."""
        if self._shared_module is None:
            whole, reached = self._final_module.clone(), self._reached({})
            # Finished code comes last, as only those of its functions are linked that are called by then.
            parts = [library._final_module for library in reached if isinstance(library, _Draft)]
            parts += [library._get_module_for_linking() for library in reached if not isinstance(library, _Draft)]
            for part in parts:
                whole.link_in(part, preserve=True)
            for function in whole.functions:
                if not function.is_declaration and function.linkage == binding.Linkage.external:
                    function.linkage = binding.Linkage.linkonce_odr  # dropped once it is inlined
            self._shared_module = whole
        return self._shared_module

    def _reached(self, found: dict[CodeLibrary, None]) -> dict[CodeLibrary, None]:
        for library in self._linking_libraries:
            if library not in found:
                found[library] = None
                if isinstance(library, _Draft):
                    library._reached(found)
        return found


def _is_plain(code: CodeType) -> bool:
    instructions = (step.opname for step in dis.get_instructions(code))
    return _RARE_WORDS.isdisjoint(code.co_names) and _RARE_INSTRUCTIONS.isdisjoint(instructions)


class _Brief(compiler.Compiler):
    """Leaves out the passes that would find nothing to do in a function of this package."""

    def define_pipelines(self) -> list[PassManager]:
        pipelines: list[PassManager] = super().define_pipelines()
        function = self.state.func_id
        if str(function.modname).startswith("halfspace.") and _is_plain(function.code):
            for pipeline in pipelines:
                pipeline.passes = [entry for entry in pipeline.passes if entry[0].name() not in _RARELY_NEEDED]
        return pipelines


@functools.cache
def _try_lanes_first(context: Context) -> None:
    """Numba tries the meanings of an operator in turn, and is slow to find that those for arrays do not fit."""
    for function in OPERATORS:
        meanings = context.resolve_value_type(function).templates
        context._remove_global(function)
        context.insert_global(function, types.Function(sorted(meanings, key=lambda own: not issubclass(own, OnLanes))))


class _Drafting(_Brief):
    """Puts the function into a draft."""

    def define_pipelines(self) -> list[PassManager]:
        state = self.state
        _try_lanes_first(state.typingctx)
        if _CALLS_PYTHON.isdisjoint(state.func_id.code.co_names):
            state.library = _Draft(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


def _is_as_expected() -> bool:
    library = ("_optimize_functions", "_get_module_for_linking", "_ensure_finalized", "get_pointer_to_function")
    return all(hasattr(JITCodeLibrary, name) for name in library) and hasattr(Context, "_remove_global")


# Numba's pipelines for a formula, and for a function that Python or the loop over tiles calls.
FOR_FORMULAS, FOR_KERNELS = (_Drafting, _Brief) if _is_as_expected() else (compiler.Compiler, compiler.Compiler)
