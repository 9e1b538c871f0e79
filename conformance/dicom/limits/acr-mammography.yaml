title: Limits for mammography displays
source: ACR–AAPM–SIIM technical standard (2012)
second_hand: true
limits:
  - {requirement: dicom.max-luminance, min: 420}
  - {requirement: dicom.contrast-response, max: 10}
