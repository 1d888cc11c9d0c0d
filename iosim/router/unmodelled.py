"""The IOS commands that iosim knows of and keeps, but does not model.

Only a command that is listed here is kept, so that a typing error is still an error.
"""

import re
from collections.abc import Callable

from iosim.cli.arguments import Argument, register
from iosim.cli.commands import closed_by_its_own_word
from iosim.cli.grammar import Mode
from iosim.cli.keeping import inert, unsupported
from iosim.cli.modes import GLOBAL, PRIVILEGED_EXEC, USER_EXEC, submode
from iosim.config.layout import InterfacePlace, Place
from iosim.net.commands import INTERFACE


def _block(prompt: str, words: str = "", *, closer: str = "") -> Mode:
    """A kept block. `words` begin its commands, for scripts that do not indent them."""
    mode = submode(prompt, "Commands of this mode", closer=closer, keeps_anything=True)
    inert(mode, "\n".join(f"{word} ..." for word in words.split()))
    return closed_by_its_own_word(mode) if closer else mode


def _blocks(declare: Callable[..., None], place: Place, table: str) -> None:
    """Each row is a prompt, then the block's own row; after `>` come its first words."""
    for row in re.sub(r"\n +> ", " :: ", table.strip()).splitlines():
        prompt, command = row.split(maxsplit=1)
        command, *words = command.split(" :: ")
        declare(GLOBAL, command, place, opens=_block(prompt, " ".join(words)))


def _register_value(word: str) -> int:
    """A number only, or a stray `conf t` would pass for `config-register t`."""
    if not 0 <= (value := int(word, 16)) <= 0xFFFF:
        raise ValueError(word)
    return value


register("register", Argument("<0x0-0xFFFF>", _register_value))
inert(GLOBAL, "version =  Software version", Place.VERSION)
inert(
    GLOBAL,
    """
    service ...  Modify use of network based services
    platform ...  Platform specific configuration
    """,
    Place.SERVICE,
)
inert(
    GLOBAL,
    """
    aaa ...  Authentication, Authorization and Accounting
    aqm-register-fnf  Export audio/voice stats to flexible netflow
    boot ...  Modify system boot parameters
    boot-end-marker  Marks the end of the boot commands
    boot-start-marker  Marks the start of the boot commands
    bsd-client ...  Bulk software download client
    card ...  Configure card type
    cdp {timer|holdtime|log|advertise-v2|source-interface|tlv} ...  CDP settings
    clock {timezone|summer-time|calendar-valid} =  Configure time-of-day clock
    config-register / <rest:register>  Define the configuration register
    crypto {key|logging|engine|pki|isakmp|ipsec|ikev2|call|xauth} ...  Encryption module
    cts ...  Cisco Trusted Security commands
    diagnostic ...  Configure diagnostic information
    dot11 ...  IEEE 802.11 config commands
    dot1x ...  IEEE 802.1X Global Configuration Commands
    errdisable ...  Error disable
    ethernet ...  Ethernet configuration
    exception ...  Exception handling
    facility-alarm ...  Configure facility alarms
    file ...  Adjust file system parameters
    hw-module ...  Apply a command to a hardware module
    ip {cef|classless|subnet-zero|source-route|bootp|finger|gratuitous-arps|options|identd} ...  IP behaviour
    ip domain {name|lookup} =  IP DNS Resolver
    ip domain list ...  Domain name to complete unqualified host names
    ip {domain-name|domain-lookup} =  IP DNS Resolver
    ip {domain-list|name-server|host|dns} ...  Names and name servers
    ip {tcp|telnet|ftp|tftp|scp|rcmd|tacacs|radius} ...  Management transports
    ip dhcp {excluded-address|smart-relay|use|binding|conflict|snooping|relay|bootp|ping} ...  DHCP parameters
    ip {ips|admission|auth-proxy|audit|device|igmp|pim|multicast-routing|multicast|mfib} ...  Other services
    ip {flow-export|flow-cache|flow-top-talkers|nbar|accounting-threshold|spd|finger} ...  Traffic accounting
    ip icmp {redirect|rate-limit} ...  ICMP options
    ip ospf name-lookup  Display OSPF router ids as DNS names
    ip routing protocol purge interface  Purge routes when an interface goes down
    ip access-list {logging|log-update|helper|persistent} ...  Access list logging
    ipv6 {cef|source-route|icmp|ioam|multicast-routing|host|hop-limit|spd|mld|pim|multicast} ...  IPv6 behaviour
    license ...  Configure license features
    lldp ...  Global LLDP configuration subcommands
    logging ...  Modify message logging facilities
    login ...  Enable secure login checking
    memory ...  Configure memory management
    memory-size ...  Adjust memory size by percentage
    mls ...  Multilayer switching
    mmi ...  Configure mmi for auto provisioning
    multilink ...  PPP multilink global configuration
    network-clock-participate ...  Network clock participation
    network-clock-select ...  Network clock selection
    parser ...  Configure parser
    password ...  Configure encryption password (key)
    privilege ...  Command privilege parameters
    sdm ...  Switch database management
    security ...  Infra Security CLIs
    spanning-tree ...  Spanning Tree Subsystem
    spd ...  Selective Packet Discard parameters
    subscriber ...  Subscriber configuration
    switch ...  Config commands for the switches in the stack
    system ...  Set the system configuration
    udld ...  Configure global UDLD setting
    upgrade ...  Global upgrade configuration subcommands
    username ...  Establish User Name Authentication
    vlan {internal|dot1q|ifdescr|accounting|access-log} ...  VLAN commands
    vpdn ...  Virtual Private Dialup Network
    vtp ...  Configure global VTP state
    """,
    Place.SYSTEM,
)
inert(
    GLOBAL,
    """
    ip forward-protocol ...  Controls forwarding of physical and directed IP broadcasts
    ip http ...  HTTP server configuration
    ip ssh ...  Configure ssh options
    ip sla {schedule|responder|enable|logging|reaction-configuration|key-chain|monitor} ...  IP Service Level Agreement
    """,
    Place.IP_SERVICES,
)
inert(
    GLOBAL,
    """
    dialer-list ...  Create a dialer list entry
    mgcp ...  Enable MGCP
    radius-server ...  Modify RADIUS query parameters
    rmon ...  Remote Monitoring
    snmp ...  Modify non engine SNMP parameters
    snmp-server ...  Modify SNMP engine parameters
    tacacs-server ...  Modify TACACS query parameters
    tftp-server ...  Provide TFTP service for netload requests
    """,
    Place.MANAGEMENT,
)
inert(
    GLOBAL,
    """
    alias ...  Create command alias
    monitor ...  Monitoring different system events
    {netconf|netconf-yang|restconf|gnxi|iox|wsma} ...  Programmable management
    ntp ...  Configure NTP
    process ...  Configure process
    scheduler ...  Scheduler parameters
    sntp ...  Configure SNTP
    """,
    Place.LAST,
)
unsupported(
    GLOBAL,
    """
    arp ...  Set a static ARP entry
    bridge ...  Bridge Group
    clns ...  Global CLNS configuration subcommands
    frame-relay ...  Global frame relay configuration commands
    ip {inspect|wccp|local|nhrp|extcommunity-list|policy-list|mroute|arp} ...  IP features that steer packets
    ip nat {inside|outside} {source|destination} ...  NAT configuration commands
    ip nat {pool|translation|log|service|source} ...  NAT configuration commands
    ipv6 {nat|local|neighbor|general-prefix|nd|inspect} ...  IPv6 features that steer packets
    mac ...  Global MAC configuration subcommands
    mpls {label|ldp|traffic-eng|static} ...  Configure MPLS parameters
    """,
    Place.IP_SERVICES,
)

_blocks(
    inert,
    Place.SYSTEM,
    """
    config-archive  archive  Archive the configuration
        > path log logging hidekeys write-memory time-period maximum notify
    config-sg  aaa {group|accounting} ...  AAA server groups and accounting lists
        > server server-private action-type group
    config-bba-group  bba-group ...  Configure BBA Group
    cfg-call-home  call-home  Enter call-home configuration mode
    config-cmap  class-map ...  Configure CPL Class Map
        > match description
    config-controller  controller ...  Configure controller
    ca-trustpoint  crypto {pki|ca} {trustpoint|certificate|server|profile} ...  Public key components
        > enrollment subject-name revocation-check rsakeypair certificate quit
    config-isakmp  crypto isakmp {policy|profile|client|peer} ...  Configure ISAKMP policy
        > encr encryption hash authentication group lifetime keyring match
    config-crypto  crypto {keyring|map|dynamic-map|gdoi} ...  Keys and maps for IPsec
        > pre-shared-key set match
    config-crypto  crypto ipsec {transform-set|profile} ...  Configure IPSEC policy
        > mode set
    config-ikev2  crypto ikev2 {proposal|policy|keyring|profile} ...  Configure IKEv2 Options
        > encryption integrity group proposal peer address pre-shared-key match authentication keyring
    config-flow  flow {record|exporter|monitor} ...  Global Flow configuration subcommands
    dhcp-config  {ip|ipv6} dhcp pool ...  Configure DHCP address pools
        > network default-router dns-server domain-name lease address option host client-identifier
    config-ip-sla  ip sla [monitor] <number:1-2147483647>  IP Service Level Agreement
        > icmp-echo udp-jitter udp-echo tcp-connect type frequency timeout threshold
    config-profile  parameter-map ...  Parameter map
    config-pmap  policy-map ...  Configure Policy Map
        > class bandwidth priority police shape set queue-limit service-policy fair-queue random-detect
    config-red  redundancy  Enter redundancy mode
        > mode
    config-server  {radius|tacacs} server ...  Define an AAA server
        > address
    config-mst  spanning-tree mst configuration  Enter MST configuration submode
    config-xcvr-type  transceiver ...  Global transceiver configuration commands
    config-virt-serv  virtual-service ...  Configure virtual service
    config-vlan  vlan <numbers:word>  VLAN commands
        > name state
    config-voice  {voice|voice-card|voice-port|dial-peer|telephony-service|sip-ua|ephone|ephone-dn} ...  Voice
    config-vpdn  vpdn-group ...  VPDN group configuration
    """,
)
_blocks(
    inert,
    Place.MANAGEMENT,
    """
    config-cp  control-plane ...  Configure control plane services
    config-gateway  {gateway|gatekeeper}  Voice gateway configuration
    config-mgcp-profile  mgcp profile ...  MGCP profile configuration mode
    """,
)
_blocks(
    unsupported,
    Place.SYSTEM,
    """
    config-applet  event manager ...  Event Manager configuration commands
        > action
    config-evc  {bridge-domain|l2vpn|pseudowire-class|l2tp-class} ...  Layer 2 services
    config-kron  kron ...  Kron interval Facility
    config-map-class  map-class ...  Configure static map class
    config-object-group  object-group ...  Configure Object Group
        > host range description
    config-time-range  time-range ...  Define time range entries
        > absolute periodic
    config-track  track ...  Object tracking configuration commands
        > delay object threshold
    config-sec-zone  {zone|zone-pair} ...  Zone-based firewall
        > service-policy description
    """,
)

_ROUTER_WORDS = """area auto-cost bfd default-information default-metric distance distribute-list
    is-type log-adjacency-changes maximum-paths metric metric-style net network neighbor
    passive-interface redistribute router-id summary-address summary-prefix timers version
    auto-summary"""
_OTHER_ROUTER = _block("config-router", _ROUTER_WORDS)
inert(
    _OTHER_ROUTER,
    "address-family ...  Enter Address Family command mode",
    opens=_block("config-router-af", _ROUTER_WORDS, closer="exit-address-family"),
)
unsupported(
    GLOBAL,
    """
    router isis ...  ISO IS-IS
    router ospfv3 ...  OSPFv3
    router {lisp|mobile|odr|iso-igrp|nhrp} ...  Another routing process
    """,
    Place.OTHER_IGP,
    opens=_OTHER_ROUTER,
)
unsupported(
    GLOBAL,
    "ipv6 router {ospf|rip} ...  OSPFv3, or RIP for IPv6",
    Place.IPV6_ROUTES,
    opens=_block("config-rtr", _ROUTER_WORDS),
)
GLOBAL.describe({"ipv6 router": "Enable an IPV6 routing process"})

LINE = submode("config-line", "Line configuration commands")
inert(
    GLOBAL,
    """
    line con <number:0-0>  Primary terminal line
    line {aux|vty|tty} <first:0-1869> [<last:0-1869>]  Configure a terminal line
    line <first:word> [<last:word>]  Configure a terminal line
    """,
    Place.LINES,
    opens=LINE,
)
inert(
    LINE,
    """
    {access-class|activation-character|autocommand|escape-character|location|rotary} ...  Line setting
    {absolute-timeout|exec-timeout|session-timeout|logout-warning} =  Set a timeout
    {accounting|authorization} ...  AAA parameters
    {databits|flowcontrol|parity|speed|stopbits|rxspeed|txspeed|modem} =  Serial parameters
    {exec|exec-banner|motd-banner|monitor|editing} ...  Configure EXEC
    history ...  Enable and control the command history function
    ipv6 access-class ...  Filter connections based on an IPv6 access list
    {length|width} =  Set the size of the screen
    logging synchronous ...  Synchronized message output
    login [local | authentication <list:word>]  Enable password checking
    password =  Set a password
    privilege level =  Change privilege level for line
    transport {input|output|preferred} =  Define transport protocols for line
    """,
)

inert(
    INTERFACE,
    """
    ip {redirects|directed-broadcast|mask-reply|virtual-reassembly|mroute-cache|route-cache} ...  IP behaviour
    ip {helper-address|accounting|flow|nbar|igmp|pim|irdp|load-sharing} ...  Services that carry no routes
    ip dhcp {client|relay} ...  Configure DHCP parameters for this interface
    ip tcp {adjust-mss|header-compression} =  TCP interface commands
    load-interval =  Specify interval for load calculation for an interface
    """,
    InterfacePlace.IP,
)
inert(
    INTERFACE,
    """
    arp timeout =  Set ARP cache timeout
    {carrier-delay|dampening} =  Delay or dampen interface transitions
    cdp log ...  Log messages generated by CDP
    clock rate =  Configure serial interface clock speed
    clockrate =  Configure serial interface clock speed
    {duplex|speed|media-type|negotiation} =  Configure the physical link
    {full-duplex|half-duplex}  Configure duplex operation
    {dsl|dsu|framing|cablelength|crc|mdix|flowcontrol|power|udld} ...  Physical-layer setting
    encapsulation {hdlc|arpa}  The default encapsulation
    {fair-queue|hold-queue|max-reserved-bandwidth|random-detect|tx-ring-limit} ...  Queueing
    {lacp|pagp|lldp|mop|snmp|ntp|storm-control|spanning-tree} ...  Link-level protocols
    logging event ...  Configure logging for interface
    serial ...  Serial interface commands
    service-policy ...  Configure CPL Service Policy
    """,
    InterfacePlace.PHYSICAL,
)
inert(
    INTERFACE,
    "ipv6 {nd|redirects|dhcp|tcp|mld|pim|virtual-reassembly|flow} ...  IPv6 host services",
    InterfacePlace.IPV6,
)
unsupported(
    INTERFACE, "switchport ...  Set switching mode characteristics", InterfacePlace.SWITCHPORT
)
unsupported(
    INTERFACE,
    """
    encapsulation {isl|untagged} ...  Another encapsulation
    encapsulation dot1Q <vlan:1-4094> second-dot1q ...  Two VLAN tags
    """,
    InterfacePlace.LINK,  # a subinterface takes no address before it has a tag
)
unsupported(
    INTERFACE,
    """
    ip address {dhcp|negotiated|pool} ...  IP address from a server
    ip unnumbered =  Enable IP processing without an explicit address
    """,
    InterfacePlace.ADDRESS,
)
unsupported(
    INTERFACE,
    """
    ip nat {inside|outside|enable}  NAT interface commands
    ip {nhrp|policy|verify|inspect|wccp|local-proxy-arp|broadcast-address|ips} ...  IP features that steer packets
    ip router isis ...  IS-IS Routing for IP
    encapsulation {ppp|frame-relay|x25|aal5snap|aal5mux} ...  Another encapsulation
    {standby|vrrp|glbp} ...  First-hop redundancy
    zone-member ...  Apply zone name
    """,
    InterfacePlace.IP,
)
unsupported(
    INTERFACE,
    """
    ipv6 address {autoconfig|dhcp} ...  IPv6 address from the network
    ipv6 address <address:ipv6-address> anycast  Configure as an anycast
    ipv6 address <general_prefix:word> <address:ipv6-address> ...  General prefix name
    ipv6 {unnumbered|policy|verify|nhrp|nat} ...  IPv6 features that steer packets
    ipv6 {ospf|rip} <process:word> ...  OSPFv3, or RIP for IPv6
    ipv6 router isis ...  IS-IS Routing for IPv6
    ospfv3 ...  OSPFv3 interface commands
    """,
    InterfacePlace.IPV6,
)
unsupported(
    INTERFACE,
    """
    {atm|dialer|dialer-group|frame-relay|isdn|ppp|pppoe|pppoe-client|peer} ...  WAN access
    {backup|bridge-group|mac-address|xconnect|rate-limit|traffic-shape} ...  Link-level forwarding
    crypto {map|ipsec} <name:word>  Encryption/Decryption commands
    {isis|clns} ...  IS-IS commands
    mpls {ip|mtu|bgp} ...  Configure MPLS interface parameters
    mpls label protocol ...  Configure label distribution protocol
    """,
    InterfacePlace.LAST,
)
unsupported(
    INTERFACE,
    """
    pvc ...  Configure ATM PVC parameters
    service instance ...  Configure Ether Service Instance
    """,
    InterfacePlace.LAST,
    opens=_block("config-if-srv"),
)
unsupported(GLOBAL, "mpls ip ...  Dynamic MPLS forwarding for IP", Place.IP_SERVICES)

unsupported(
    USER_EXEC,
    """
    ssh ...  Open a terminal connection
    show {aaa|adjacency|boot|buffers|class-map|clns|controllers|crypto|dmvpn} ...  Not modelled
    show {environment|etherchannel|flash:|frame-relay|glbp|inventory|isis|license} ...  Not modelled
    show {line|lldp|mac|memory|mpls|ntp|ospfv3|platform|policy-map|processes|protocols} ...  Not modelled
    show {sessions|snmp|spanning-tree|ssh|standby|tcp|tech-support|terminal|track} ...  Not modelled
    show {vlan|vlans|vrrp|vtp} ...  Not modelled
    show ip {dhcp|http|igmp|mroute|nat|nhrp|pim|policy|sla|ssh|traffic} ...  Not modelled
    show ipv6 {dhcp|ospf|rip|cef|routers|traffic} ...  Not modelled
    """,
)
unsupported(
    PRIVILEGED_EXEC,
    """
    {setup|tclsh|verify} ...  Not modelled
    configure {memory|network} ...  Not modelled
    copy [<source:store>] {tftp:|ftp:|scp:} ...  Not modelled
    reload {in|at|cancel} ...  Not modelled
    """,
)
