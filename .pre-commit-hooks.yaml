- id: abec-lint
  name: abec lint
  description: Find mistakes in ABE policies.
  language: golang
  entry: abec lint
  files: \.abe$
- id: abec-test
  name: abec test
  description: Run the test lines of ABE policies.
  language: golang
  entry: abec test --allow-no-tests
  files: \.abe$
- id: abec-fmt
  name: abec fmt
  description: Format ABE policies.
  language: golang
  entry: abec fmt -w
  files: \.abe$
