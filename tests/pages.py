"""Running the examples of a Markdown page as they stand."""

import doctest
import re
import shlex
from pathlib import Path


def run_examples(page, command):
    """Run each fenced block in turn, and return the names that the Python ones defined."""
    names = {"__name__": "__main__"}
    for language, file, code in re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8")):
        if language == "python":
            exec(code, names)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
            names = examples.globs
        elif language == "toml":
            Path("case.toml").write_text(code, encoding="utf-8")
            assert command("run", "case.toml")[::2] == (0, "")
        elif language == "csv":
            Path(file).write_text(code, encoding="utf-8")
        else:
            for arguments in re.findall(r"(?m)^halfspace (.*)", code):
                assert command(*shlex.split(arguments, comments=True))[0] == 0
    return names
