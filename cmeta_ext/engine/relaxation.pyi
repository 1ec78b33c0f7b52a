from cmeta_ext.engine.state import Stateful

class Relaxation(Stateful):
    tolerance: float
