"""
container.py BASE STORAGE: builds the image with buildah on the Debian root in BASE, starts it as
its configuration says, and sends mail through it from a private Postfix.

No container engine is needed. The image's files are entered with chroot, in namespaces that make
the daemon process 1 and the files read-only. The network is the host's loopback.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from lab.mail import compose
from lab.nameserver import NameServer
from lab.postfix import Postfix
from lab.signing import Key
from lab.system import LOOPBACK, PATIENCE, TOP, Process, free_port, private_folder, wait_until

ENTER = """
    root=$0 user=$1 mounted=$2 && shift 2
    mount --bind -o ro "$root" "$root"
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --bind "$mounted/hosts" "$root/etc/hosts"
    mount --bind "$mounted/resolv.conf" "$root/etc/resolv.conf"
    mount --bind -o ro "$mounted/settings" "$root/etc/forsale-milter"
    exec chroot --userspec="$user" "$root" env -i "$@"
"""


class Image:
    def __init__(self, base: Path, storage: Path) -> None:
        shutil.rmtree(storage, ignore_errors=True)
        self._storage = storage
        empty = self._buildah("from", "scratch")
        self._buildah("add", empty, base, "/")
        self._buildah("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", empty)
        self._buildah("commit", "--rm", empty, "base")
        # The default limit on open files is higher than some hosts allow.
        self._buildah("build", "--isolation=chroot", "--format=docker", "--ulimit=nofile=1024:1024",
                      "--build-arg=BASE=localhost/base", "--tag=forsale-milter",
                      "--file", TOP / "conf/container/Containerfile", TOP)
        self.config = json.loads(
            self._buildah("inspect", "--type=image", "forsale-milter"))["Docker"]["config"]
        self.root = Path(self._buildah("mount", self._buildah("from", "localhost/forsale-milter")))

    def _buildah(self, *arguments: str | Path) -> str:
        """Its mounts stay in a namespace of its own. The vfs driver needs none to show files."""
        done = subprocess.run(
            ["unshare", "--mount", "buildah", "--storage-driver=vfs",
             "--root", self._storage / "root", "--runroot", self._storage / "run", *arguments],
            capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"buildah {arguments[0]} failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
        return done.stdout.strip()


class Container(Process):
    def __init__(self, image: Image, mounted: Path, variables: Mapping[str, str]) -> None:
        config = image.config
        self._enter = ["unshare", "--mount", "--pid", "--kill-child", "sh", "-ec", ENTER,
                       str(image.root), config["User"], str(mounted), *config["Env"],
                       *(f"{name}={value}" for name, value in variables.items())]
        self._health_check: list[str] = config["Healthcheck"]["Test"][1:]
        super().__init__([*self._enter, *config["Entrypoint"], *config["Cmd"]], mounted / "log")

    def run(self, command: Sequence[str]) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([*self._enter, *command], capture_output=True, text=True)

    def is_ready(self) -> bool:
        return self.run(self._health_check).returncode == 0

    def daemon_id(self) -> int:
        return int(Path(f"/proc/{self.child.pid}/task/{self.child.pid}/children").read_text())


def expect(fact: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"FAILED: {fact}")
    print(f"ok: {fact}")


def write_mounted_files(folder: Path) -> Path:
    (folder / "settings").mkdir(parents=True)
    (folder / "settings/forsale-milter.conf").write_text(
        "protected_domains = paypal.example\nhostname = from-the-file.example\n")
    (folder / "hosts").write_text(f"{LOOPBACK} unbound\n")
    (folder / "resolv.conf").write_text(f"nameserver {LOOPBACK}\n")
    return folder


def try_mail(container: Container, dns: NameServer, postfix: Postfix) -> None:
    dns.sell("cheap.example", "fval=EUR999")
    dns.sell("xn--pypal-4ve.example")
    key = Key().publish(dns, "cheap.example")
    message = compose("https://xn--pypal-4ve.example/", "a@cheap.example")
    mail = postfix.deliver(key.sign(message, "cheap.example"))
    expect("mail is annotated", mail.listings["cheap.example"]["fval"] == "EUR999")
    expect("the sandbox verifies DKIM", mail.listings["cheap.example"]["dkim"] == "pass")
    expect("the mounted settings apply",
           mail.listings["xn--pypal-4ve.example"]["brand"] == "paypal.example")
    expect("the environment overrides them", mail.summary["by"] == "from-the-environment.example")
    lookup = container.run(["with-settings", "forsale", "lookup", "cheap.example"])
    expect("the command gets the same settings", "999" in lookup.stdout)


def try_stop(container: Container, dns: NameServer, postfix: Postfix, stop: signal.Signals) -> None:
    dns.sell("late.example")
    dns.hold()
    recipient = postfix.submit_locally(compose("https://late.example/"))
    wait_until(lambda: "late.example" in dns.domains(), "the message to wait for DNS")
    os.kill(container.daemon_id(), stop)
    wait_until(lambda: not container.is_ready(), "the health check to fail")
    dns.release()
    expect("a stop finishes the message in progress",
           "late.example" in postfix.collect(recipient).listings)
    expect("the daemon exits with 0", container.child.wait(PATIENCE) == 0)


def main(base: Path, storage: Path) -> None:
    print("Building the image.", flush=True)
    image = Image(base, storage)
    with ExitStack() as stack:
        folder = stack.enter_context(private_folder())
        dns = stack.enter_context(NameServer())
        socket = f"inet:{LOOPBACK}:{free_port()}"
        container = Container(image, write_mounted_files(folder / "mounted"), {
            "FORSALE_SOCKET": socket, "FORSALE_METRICS_LISTEN": f"{LOOPBACK}:{free_port()}",
            "FORSALE_NAMESERVERS": f"unbound:{dns.port}", "FORSALE_DNS_TIMEOUT": "20s",
            "FORSALE_HOSTNAME": "from-the-environment.example"})
        container.start()
        stack.callback(container.kill)
        status = Path(f"/proc/{container.daemon_id()}/status").read_text()
        expect("the daemon is process 1 and not root",
               f"NSpid:\t{container.daemon_id()}\t1\n" in status and "Uid:\t10023\t" in status)
        postfix = Postfix(folder)
        postfix.configure([socket])
        stack.enter_context(postfix)
        try_mail(container, dns, postfix)
        try_stop(container, dns, postfix, signal.Signals[image.config["StopSignal"]])
    print("The container trial passed.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
