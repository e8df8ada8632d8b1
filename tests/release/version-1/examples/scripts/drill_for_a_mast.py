"""Draw a sharpie with no design file, and carry on modelling her in cadquery."""

import cadquery as cq

import loftsman

boat = loftsman.make(
    name="Sandpiper",
    sharpie={"length": "1000 mm", "beam": "220 mm", "depth": "100 mm", "displacement": "3 kg"},
    hull={"water": "fresh"},
)
hull = loftsman.solid_of(boat)  # in millimetres
socket = cq.Solid.makeCylinder(6, 200, (400, 0, boat.waterline * 1000))
hull.cut(socket).exportStep("sandpiper.step")
print("Wrote sandpiper.step.")
