- id: ellkit-check
  name: ellkit check
  description: Report the mistakes in RLC, LDPL, LCL, L-XML and L programs, without running them.
  entry: ellkit check
  language: python
  files: (?i)\.(rlc|ldpl|lsc|lcl|l)$
  require_serial: true
- id: ellkit-fmt
  name: ellkit fmt
  description: Format RLC, LDPL, LCL, L-XML and L programs.
  entry: ellkit fmt
  language: python
  files: (?i)\.(rlc|ldpl|lsc|lcl|l)$
  require_serial: true
