format: 1
title: Three EIGRP routers, with BGP to a provider
intro: |
  R1, R2 and R3 are a triangle in EIGRP AS 100. R1 also speaks BGP to R4, the provider.
  You are on R1. Try:

    show ip route
    show ip eigrp topology all-links
    show ip bgp
    traceroute 10.2.0.1

  Then break something: `configure terminal`, `interface e0/0`, `shutdown`, and look again.
  `lab connect R2` moves to another router; `lab pause` and `lab step` slow things down.
