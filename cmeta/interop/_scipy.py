"""A `method=` for ``scipy.optimize.minimize``."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from cmeta._inputs.bounds import as_bounds
from cmeta._methods.base import Method
from cmeta._methods.catalogue import method_name
from cmeta._run.minimize import minimize
from cmeta._run.result import Result
from cmeta._support.pickling import publish, publish_under

_SCIPY_NAMES = {"maxiter": "max_iter", "maxfev": "max_evals", "disp": "progress", "rng": "seed"}


def scipy_method(name: str | type[Method] = "auto") -> Callable[..., Any]:
    """A cmeta method for ``scipy.optimize.minimize(fun, x0, method=..., bounds=...)``.

    SciPy's `options` may hold any keyword of `cmeta.minimize`, the method's own options, and
    SciPy's spellings maxiter, maxfev, disp and rng. Derivatives and `tol` are not used.
    """
    method_name(name)  # refuses an unknown one now
    return partial(_minimize, name)


def _minimize(
    method: Any, fun: Any, x0: Any, bounds: Any = None, callback: Any = None, **given: Any
) -> Any:
    from scipy import optimize
    from scipy.optimize import OptimizeResult

    own = _parameters(minimize)
    # SciPy asks a custom method to ignore those of its arguments that it has no use for.
    unused = _parameters(optimize.minimize) - own - _SCIPY_NAMES.keys()
    keywords = {_SCIPY_NAMES.get(k, k): v for k, v in given.items() if k not in unused}
    options = {key: keywords.pop(key) for key in list(keywords) if key not in own}
    keywords["options"] = dict(keywords.get("options") or {}) | options

    def report(result: Result) -> None:
        # SciPy tells its two kinds of callback apart by the parameter's name.
        if wants_result:
            callback(intermediate_result=OptimizeResult(result))
        else:
            callback(result.x)

    wants_result = callback is not None and _parameters(callback) == {"intermediate_result"}
    result = minimize(
        fun, as_bounds(bounds, len(x0)), method, x0=x0, callback=callback and report, **keywords
    )
    return OptimizeResult(result, status=0 if result.success else 1)


def _parameters(function: Any) -> set[str]:
    try:
        return set(inspect.signature(function).parameters)
    except ValueError:  # a builtin without a signature
        return set()


publish("cmeta.interop", scipy_method)
publish_under(scipy_method, _minimize)
