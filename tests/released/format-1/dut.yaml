format: 1
display: {model: Stored 24, serial: "0042", width_mm: 518, height_mm: 324, resolution: [1920, 1200]}
standards:
  iso12646: {class: A, aim: {}}
data: []
meter: {accuracy_percent: 2}
simulator: {presets: [iso-class-a], vignetting: 0.2}
