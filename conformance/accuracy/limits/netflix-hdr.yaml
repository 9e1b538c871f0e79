title: Peak, black and contrast of a monitor for grading in HDR
source: Netflix Partner Help Center, article 360000591787, which names no pattern
limits:
  # The full-range code 769 asks for only 998.9 cd/m², so the readings need a higher one.
  - {requirement: accuracy.luminance, min: 1000}
  - {requirement: accuracy.black, max: 0.005}
  - {requirement: accuracy.contrast, min: 200000}
