from halfspace.errors import InputError
from halfspace.field.evaluate import displacement, stress
from halfspace.model.ground import Ground, Soil
from halfspace.model.loads import *
