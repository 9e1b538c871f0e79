title: The colour error that DisplayCAL's measurement report accepts
source: DisplayCAL's nominal tolerances, in eoyilmaz/displaycal-py3 at eb7ae6971908
limits:
  - {requirement: accuracy.mean, where: {reference: relative}, max: 1.5}
  - {requirement: accuracy.max, where: {reference: relative}, max: 4}
