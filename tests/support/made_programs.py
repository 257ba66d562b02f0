"""Small firmware-like programs for the linker. Names come from few, so that they meet often.

Every expression is an integer. `tribo.app.result()` calls all that a program defines.
"""

from dataclasses import dataclass
from textwrap import indent

from hypothesis import strategies as st

from tribo_host._resources import shipped

NAMES = ("start", "text", "_a", "_b", "A", "B", "args", "one")
ATTRIBUTES = ("_p", "_q", "_r", "_s", "p", "A")
METHODS = ("_m", "_n", "m")  # one calls only those before it, so none recurses
MODULES = ("low.one", "low.two", "high.one", "high.two", "high.late")
INT, TABLE = "int", "table"


@dataclass
class Function:
    parameter: str
    keyword: str


@dataclass
class Class:
    attributes: list
    methods: list


class Writer:
    """`known` maps each expression that names something, such as `one.text`, to its kind."""

    def __init__(self, dice):
        self._dice = dice
        self._classes = 0

    def _one_in(self, count):
        return self._dice.randrange(count) == 0

    def _some(self, choices, most):
        return self._dice.sample(choices, self._dice.randint(1, min(most, len(choices))))

    def _use(self, name, kind, known, depth):
        choice = self._dice.choice
        if kind == INT:
            return name
        if kind == TABLE:
            return f"{name}[0]"
        value = self.value(known, depth - 1)
        if isinstance(kind, Function):
            return choice((
                f"{name}({value})",
                f"{name}({kind.parameter}={value})",
                f"{name}(2, {kind.keyword}={value})",
                f"{name}(*[3], **{{'{kind.keyword}': {value}}})",
            ))  # fmt: skip
        attribute = choice(kind.attributes)
        public = f"{name}({value}).m(1)"
        return choice((
            *[public] * 6,
            f"{name}({value}).{attribute}",
            f"getattr({name}({value}), '{attribute}')",
            f"sum(getattr({name}(1), each) for each in ('{attribute}', 'p'))",
        ))  # fmt: skip

    def value(self, known, depth=2):
        usable = [name for name in known if depth > 0 or known[name] in (INT, TABLE)]
        if not usable or self._one_in(8):
            return str(self._dice.randint(-3, 9))
        if depth <= 0 or not self._one_in(3):
            name = self._dice.choice(usable)
            return self._use(name, known[name], known, depth)
        variable = self._dice.choice(NAMES)
        outer = self.value(known, depth - 1)
        inner = self.value(_hiding(known, [variable]) | {variable: INT}, depth - 1)
        return self._dice.choice((
            f"({outer} - 2 * {self.value(known, depth - 1)})",
            f"sum([{inner} for {variable} in ({outer}, 1)])",
            f"(lambda {variable}: {inner})({outer})",
            f"sum(each for each, _ in enumerate('ab', start={outer}))",
        ))  # fmt: skip

    def _body(self, known, parameters):
        spare = [name for name in NAMES if name not in parameters]
        local, nested = self._dice.sample(spare, 2)
        known = _hiding(known, [*parameters, local, nested]) | dict.fromkeys(parameters, INT)
        lines = [f"{local}: int = {self.value(known)}"]
        known[local] = INT
        if self._one_in(3):
            step = self.value(known, 1)
            lines += [f"def {nested}():", f"    nonlocal {local}", f"    {local} += {step}"]
            lines += [f"{nested}()"]
        return "\n".join(lines) + "\n", known

    def _mark(self):
        return "@at_rest\n" if self._one_in(3) else ""

    def function(self, name, known):
        parameter, keyword = self._dice.sample(NAMES, 2)
        body, inner = self._body(known, [parameter, keyword])
        head = f"{self._mark()}def {name}({parameter}: int, *, {keyword}=4) -> int:\n"
        text = head + indent(f"{body}return {self.value(inner)}\n", "    ")
        return text, Function(parameter, keyword)

    def class_(self, known):
        self._classes += 1
        name = self._dice.choice(("K", "_K")) + str(self._classes)
        bases = [each for each in known if isinstance(known[each], Class)]
        base = self._dice.choice(bases) if bases and not self._one_in(4) else ""
        inherited = known[base] if base else Class([], [])
        own = {"p", *self._some(ATTRIBUTES, 3)}
        made = Class(sorted({*own, *inherited.attributes}), list(inherited.methods))
        text = ""
        if self._one_in(3):
            shared = self._dice.choice(("_t", "_a"))
            plain = {each: INT for each in known if known[each] == INT}
            text += f"{shared} = {self._dice.choice([*plain, '5'])}\n"
            made.attributes.append(shared)
        text += f"{self._mark()}def __init__(self, seed):\n"
        text += "    super().__init__(seed + 1)\n" if base else ""
        for attribute in sorted(own):
            text += f"    self.{attribute} = seed + {self.value(known, 0)}\n"
        for method in METHODS:
            if method == "m" or self._one_in(2):
                text += self._method(method, made, inherited, known)
                made.methods.append(method)
        return name, f"class {name}({base}):\n".replace("()", "") + indent(text, "    "), made

    def _method(self, name, owner, inherited, known):
        earlier = [each for each in owner.methods if METHODS.index(each) < METHODS.index(name)]
        members = [f"self.{each}" for each in owner.attributes]
        body, inner = self._body(known | dict.fromkeys(members, INT), ["count"])
        terms = [self.value(inner, 1), *(f"{n + 2} * {each}" for n, each in enumerate(members))]
        terms += [f"self.{each}(count)" for each in earlier[-1:]]
        terms += [f"super().{name}(2)"] if name in inherited.methods else []
        body += f"self.{self._dice.choice(owner.attributes)} += 1\nreturn {' + '.join(terms)}\n"
        return f"{self._mark()}def {name}(self, count):\n" + indent(body, "    ")

    def _import(self, source, exports, alias, known):
        package, _, module = f"tribo.{source}".rpartition(".")
        if self._one_in(2):
            known |= {f"{alias}.{name}": kind for name, kind in exports.items()}
            return f"from {package} import {module} as {alias}\n"
        name = self._dice.choice(sorted(exports))
        known[alias] = exports[name]
        line = f"from {package}.{module} import {name} as {alias}\n"
        return (
            f"if TYPE_CHECKING:\n    import typing\nelse:\n    {line}" if self._one_in(4) else line
        )

    def module(self, earlier):
        """Its text, and what it has for others."""
        text = "from micropython import const\nfrom tribo.lazy import at_rest\n"
        text += "TYPE_CHECKING = False\n"
        known, names = {}, self._dice.sample(NAMES, len(NAMES))
        for source in self._some(sorted(earlier), 2) if earlier else ():
            text += self._import(source, earlier[source], names.pop(), known)
        for name in names[: self._dice.randint(2, 4)]:
            number = self._dice.randint(-9, 9)
            if self._one_in(2):
                part, known[name] = self.function(name, known)
            elif self._one_in(2):
                part, known[name] = f"{name} = [{number}]\n", TABLE
            else:
                part, known[name] = f"{name} = {number}\n", INT
            text += part
        text += f"SIZE = const({self._dice.randint(-9, 9)} - 1)\n"
        known["SIZE"] = INT
        for _ in range(self._dice.randint(0, 2)):
            name, part, known[name] = self.class_(known)
            text += part
        return text, {name: kind for name, kind in known.items() if "." not in name}

    def program(self):
        files = {f"tribo/{package}__init__.py": "" for package in ("", "low/", "high/")}
        files["tribo/lazy.py"] = shipped("firmware", "tribo", "lazy.py").read_text()
        exports, top, late, calls = {}, "", "", []
        for module in MODULES:
            text, exports[module] = self.module(dict(exports))
            files[f"tribo/{module.replace('.', '/')}.py"] = text
            for name, kind in exports[module].items():
                alias = f"use_{len(calls)}"
                line = f"from tribo.{module} import {name} as {alias}\n"
                top, late = (top, late + line) if "late" in module else (top + line, late)
                calls.append(self._use(alias, kind, {}, 1))
        body = indent(f"{late}return [{', '.join(calls)}]\n", "    ")
        return files | {"tribo/app.py": f"{top}def result():\n{body}"}


def _hiding(known, names):
    return {each: kind for each, kind in known.items() if each.partition(".")[0] not in names}


programs = st.randoms(use_true_random=True).map(lambda dice: Writer(dice).program())
