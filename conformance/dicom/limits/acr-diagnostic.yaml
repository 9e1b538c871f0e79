title: Limits for diagnostic displays
source: ACR–AAPM–SIIM technical standard (2012)
second_hand: true
limits:
  - {requirement: dicom.max-luminance, min: 350}
  - {requirement: dicom.contrast-response, max: 10}
