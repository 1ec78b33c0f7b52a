TABLE: object
FORMULA_INDEX: dict[str, int]
