title: Limits for displays that are not used to diagnose
source: ACR–AAPM–SIIM technical standard (2012). That its 250 cd/m² is the ACR's is our inference
second_hand: true
limits:
  - {requirement: dicom.max-luminance, min: 250}
  - {requirement: dicom.contrast-response, max: 20}
