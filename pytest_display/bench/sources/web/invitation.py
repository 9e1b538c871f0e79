"""Tells the terminal how to reach the page."""

from __future__ import annotations

import io
from ipaddress import ip_address

import ifaddr
import segno
from rich.console import Console

from pytest_display.bench.sources.generator import Address

SUGGESTED_PORT = 20003
FOR_OTHER_DEVICES = f"--display-patterns=web:0.0.0.0:{SUGGESTED_PORT}"


def invite(listening: Address, token: str) -> None:
    console, host = Console(markup=False, highlight=False, soft_wrap=True), ip_address(listening.host)
    hosts = (_own_addresses() or ["127.0.0.1"]) if host.is_unspecified else [listening.host]
    first, *others = (f"http://{Address(each, listening.port)}/{token}/" for each in hosts)
    console.print(f"\nOpen this address on the display:\n\n  {first}\n")
    if host.is_loopback:
        console.print(f"Only this computer reaches it. For a phone or a television, add {FOR_OTHER_DEVICES}")
        return
    code, blocks = io.StringIO(), console.encoding.startswith("utf")
    segno.make_qr(first).terminal(code, compact=blocks, border=2)
    if blocks:
        # The blocks are the light modules, whatever the terminal's own colours.
        console.print(code.getvalue().rstrip("\n"), style="bright_white on black")
    else:
        print(code.getvalue(), file=console.file, flush=True)
    if others:
        console.print(f"On this computer's other networks: {'  '.join(others)}")


def _own_addresses() -> list[str]:
    """Those of a home or office network first: 172.16 to 172.31 are mostly containers'."""
    every = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips if isinstance(each.ip, str)]
    usable = [ip for ip in every if not (ip_address(ip).is_loopback or ip_address(ip).is_link_local)]
    return sorted(usable, key=lambda ip: (not ip.startswith("192.168."), ip.startswith("172.")))
