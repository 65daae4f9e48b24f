name: flip
source code: |
  # Turns a into é.
  input: 'abba'
  blank: ' '
  start state: départ
  synonyms:
    finish: {L: accept}
  table:
    départ: &rules
      a: {write: é, R}
      [b, ',', 0]: R # the rest stays
      ' ': finish
    spare:
      <<: *rules
      "#": {write: 1, L: départ}
    accept:
positions:
  départ: {x: 10, y: 20}
