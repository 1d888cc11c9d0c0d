format: 1
title: Losing a successor, with no feasible successor to fall back on
intro: |
  R1 reaches 2.0.0.0/24 through R2. R3 offers it too, but with a reported distance that is not
  below R1's feasible distance, so R1 cannot use R3 without asking first. Watch it ask:

    show ip eigrp topology all-links
    lab pause
    configure terminal
    interface e0/0
    shutdown
    do show ip eigrp topology
    lab step        (again and again, looking at the topology in between)
links:
  - ends: [R1:e0/0, R2:e0/0]
  - ends: [R1:e0/1, R3:e0/0]
  - ends: [R2:e0/1, R3:e0/1]
