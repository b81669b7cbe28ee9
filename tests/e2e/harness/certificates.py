from .process import run


def issue(folder, name, authority=None, names="DNS:localhost"):
    """Writes NAME.pem and NAME.key. With no `authority`, the certificate is one itself."""
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    command += ["-days", 2, "-subj", f"/CN={name}", "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"]
    if authority:
        command += ["-CA", folder / f"{authority}.pem", "-CAkey", folder / f"{authority}.key"]
        command += ["-addext", "basicConstraints=CA:FALSE", "-addext", f"subjectAltName={names}"]
    made = run(*command)
    assert made.returncode == 0, made.stderr
