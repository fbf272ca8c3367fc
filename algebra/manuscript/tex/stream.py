"""The tokens that are still to be read, and the ways in which TeX takes arguments from them."""

from collections.abc import Sequence

from algebra.errors import LimitError
from algebra.manuscript.tex.source import PARAGRAPH, Place, Source, Token

# Macros may produce this many tokens, and ten more for each token of the manuscript.
EXPANSION_LIMIT = 200_000
EXPANSION_PER_TOKEN = 10


class Stream:
    def __init__(self) -> None:
        self.inputs: list[Source | list[Token]] = []  # The last is read first, a list backwards.
        self.comments: list[Token] = []  # for chainproof, and not yet collected
        self.at_is_letter = False
        self.read = self.produced = 0

    @property
    def sources(self) -> list[Source]:
        return [source for source in self.inputs if isinstance(source, Source)]

    def next(self) -> Token | None:
        while self.inputs:
            top = self.inputs[-1]
            if isinstance(top, list):
                if top:
                    return top.pop()
            elif found := top.next(self.at_is_letter):
                self.read += 1
                token = Token(*found, self.read)
                if token.text[0] != "%":
                    return token
                self.comments.append(token._replace(text=token.text[1:]))
                continue
            self.inputs.pop()
        return None

    def push(self, tokens: Sequence[Token]) -> None:
        if not self.inputs or not isinstance(self.inputs[-1], list):
            self.inputs.append([])
        self.inputs[-1].extend(reversed(tokens))  # type: ignore[union-attr]

    def charge(self, amount: int, cause: Token) -> None:
        self.produced += amount + 4  # Even a macro that produces nothing takes time.
        if self.produced > EXPANSION_LIMIT + EXPANSION_PER_TOKEN * self.read:
            raise LimitError(
                f"{cause.place}: {cause.text} does not stop expanding: macros may produce "
                f"{EXPANSION_LIMIT:,} tokens, and {EXPANSION_PER_TOKEN} more for each token read"
            )

    def forget_comments(self, after: int, before: int) -> None:
        """Those in text that TeX throws away."""
        self.comments = [c for c in self.comments if not after < c.order <= before]

    def forget_comments_in(self, argument: Sequence[Token], call: Token) -> None:
        if argument:  # A comment may stand between the brace and its first token.
            self.forget_comments(max(call.order, argument[0].order - 2), argument[-1].order)

    def visible(self) -> Token | None:
        while (token := self.next()) and token.text == " ":
            pass
        return token

    def take(self, text: str) -> Token | None:
        """The next visible token, if it is this one."""
        passed = []
        while (token := self.next()) and token.text == " ":
            passed.append(token)
        if token and token.text == text:
            return token
        self.push([*passed, token] if token else passed)
        return None

    def argument(self) -> list[Token]:
        """A group without its braces, or else one token."""
        token = self.visible()
        if token is None:
            return []
        if token.text == "}":
            self.push([token])
            return []
        return self.until(["}"]) if token.text == "{" else [token]

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        if not self.take(opening):
            return None
        return self.until([closing]) if opening == "{" else unbraced(self.until([closing], opening))

    def until(self, delimiter: Sequence[str], nesting: str = "") -> list[Token]:
        """Up to the delimiter outside braces, which is dropped. `nesting` opens a further pair."""
        tokens: list[Token] = []
        depth = nested = 0
        wanted, length = list(delimiter), len(delimiter)
        while token := self.next():
            tokens.append(token)
            if depth == wanted[:-1].count("{") and token.text == wanted[-1]:  # as in \end{name}
                if not nested and [t.text for t in tokens[-length:]] == wanted:
                    return tokens[:-length]
                nested -= bool(nested)
            nested += depth == 0 and token.text == nesting
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0:  # TeX would report an error. Leave the brace to its group.
                self.push([tokens.pop()])
                break
        return tokens


def unbraced(tokens: list[Token]) -> list[Token]:
    """TeX drops the braces of a delimited argument that is a single group."""
    depth = 0
    for position, token in enumerate(tokens):
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0:
            return tokens[1:-1] if 0 < position == len(tokens) - 1 else tokens
    return tokens


def stream_of(tokens: Sequence[Token]) -> Stream:
    stream = Stream()
    stream.push(tokens)
    return stream


def tokens_of(text: str, place: Place) -> list[Token]:
    source, tokens = Source(text, place), []
    while found := source.next(False):
        if found[0] != PARAGRAPH and found[0][0] != "%":
            tokens.append(Token(found[0], place))
    return tokens
