title: Black and contrast of a monitor for grading in SDR
source: Netflix Partner Help Center, article 360000591787, which names no pattern
limits:
  - {requirement: accuracy.black, max: 0.05}
  - {requirement: accuracy.contrast, min: 2000}
