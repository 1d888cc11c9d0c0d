format: 1
title: Two sites and a provider
order: 7
intro: R1, R2 and R3 run EIGRP. R1 speaks BGP to R4.
links:
  - ends: [R1:e0/0, R2:e0/0]
  - ends: [R1:e0/1, R3:e0/0]
  - ends: [R2:e0/1, R3:e0/1]
    switched: true
    delay: 5ms
  - ends: [R1:e0/2, R4:e0/0]
tasks:
  - text: Announce 172.16.3.0/24 to the provider.
    hints:
      - It is on R3, and R1 must have a route to it.
  - Keep it reachable when a link fails.
checks:
  - name: EIGRP is up
    router: R2
    neighbor: R3
    protocol: eigrp
  - router: R4
    route: 172.16.3.0/24
    protocol: bgp
    via: R1
    distance: 20
    points: 2
  - router: R4
    path: 172.16.3.1
    to: R3
    through: R2
    after: cut R1:e0/1
    within: 10s
  - router: R1
    command: show ip bgp summary
    matches: ^192.0.2.2
    lacks: Idle
solution:
  R1: |
    router bgp 65001
     network 172.16.3.0 mask 255.255.255.0
