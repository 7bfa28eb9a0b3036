"""Signs mail with dkimpy."""

import base64
import hashlib
import re
import subprocess
from typing import Self

import dkim
import dkim.canonicalization
import dkim.crypto
import nacl.signing

from lab.zone import Zone

SELECTOR = "s"


def openssl(*arguments: str, stdin: bytes = b"") -> bytes:
    return subprocess.run(["openssl", *arguments], input=stdin, capture_output=True,
                          check=True).stdout


class Key:
    def __init__(self, algorithm: str = "rsa-sha256", bits: int = 2048,
                 bare: bool = False) -> None:
        """`bare` publishes an RSA key as PKCS #1, without a SubjectPublicKeyInfo around it."""
        self.algorithm = algorithm
        kind = algorithm.partition("-")[0]
        if kind == "rsa":
            self._private = openssl("genrsa", "-traditional", str(bits))
            public = openssl("rsa", "-RSAPublicKey_out" if bare else "-pubout", "-outform", "DER",
                             stdin=self._private)
        else:
            pair = nacl.signing.SigningKey.generate()
            self._private, public = base64.b64encode(bytes(pair)), bytes(pair.verify_key)
        self.record = f"v=DKIM1; k={kind}; p={base64.b64encode(public).decode()}"

    def publish(self, zone: Zone, domain: str) -> Self:
        zone.txt(f"{SELECTOR}._domainkey.{domain}", self.record, ttl=3600)
        return self

    def sign(self, message: bytes, domain: str, **options: object) -> bytes:
        """The message with a signature on top. The options are those of dkim.sign."""
        signer = dkim.DKIM(message, signature_algorithm=self.algorithm.encode())
        signer.should_not_sign.clear()
        field: bytes = signer.sign(SELECTOR.encode(), domain.encode(), self._private, **options)
        return field + message

    def sign_with_tags(self, message: bytes, tags: str, form: str = "relaxed") -> bytes:
        """Signs with RSA, ending the signature in `tags`. They need d=, and {b} marks the data."""
        policy = dkim.canonicalization.CanonicalizationPolicy.from_c_value(
            f"{form}/{form}".encode())
        fields, body = dkim.rfc822_parse(message)
        body_hash = base64.b64encode(hashlib.sha256(policy.canonicalize_body(body)).digest())
        value = (f" v=1; a=rsa-sha256; c={form}/{form}; s={SELECTOR}; h=from:subject;\r\n"
                 f" bh={body_hash.decode()}; {tags}")
        blanked = re.sub(r"\s*\{b\}\s*", "", value).encode()
        signed = [*dkim.select_headers(fields, [b"from", b"subject"]), (b"DKIM-Signature", blanked)]
        text = b"".join(b":".join(field) for field in policy.canonicalize_headers(signed))
        data = dkim.crypto.RSASSA_PKCS1_v1_5_sign(hashlib.sha256(text.removesuffix(b"\r\n")),
                                                  dkim.crypto.parse_pem_private_key(self._private))
        field = "DKIM-Signature:" + value.format(b=base64.b64encode(data).decode()) + "\r\n"
        return field.encode() + message
