"""Options and presets that several comparators have in common."""

from cmeta_ext.options import real

LOUDNESS_DECAY = real(0.9, "the factor by which the loudness falls", 0.0, 1.0)
TEMPERATURE = real(100.0, "the temperature at the start, in units of the objective", 0.0)
COOLING = real(0.95, "the factor by which it falls in each generation", 0.0, 1.0)
LEVY_OPTIONS = {
    "step": real(0.01, "scales the Levy flights", 0.0),
    "levy_beta": real(1.5, "the exponent of the Levy flights", 0.0, 2.0, exclusive=True),
}
ASCA_SPEEDS = {"max_speed": 6.0, "speed_unit": "absolute", "rebound": 1.0}
SPIRAL_SHAPE = real(1.0, "the shape of the logarithmic spiral", -100.0, 100.0)
