"""Find the beam and flare that give a 1 m sharpie of 3 kg the least wetted area."""

import loftsman

if __name__ == "__main__":  # the sweep's workers import this file
    boat = loftsman.make(
        sharpie={"length": "1 m", "beam": "220 mm", "depth": "100 mm", "displacement": "3 kg"}
    )
    beams = [f"{beam} mm" for beam in range(160, 281, 40)]
    found = loftsman.sweep(boat, {"sharpie.beam": beams, "sharpie.flare": [5, 15, 25]})
    found.write("sharpie-sweep")

    floating = [case for case in found.cases if not case.error]
    best = min(floating, key=lambda case: case.figures["wetted_area"])
    print(f"Least wetted area: {best.figures['wetted_area']:.4f} m², at {best.values}.")
