"""Converts files to one PDF over SOAP.

Usage: python3 convert.py http://127.0.0.1:8080 OUT.pdf FILE...
"""

import sys
from pathlib import Path

import zeep


def convert(gateway: str, output: Path, inputs: list[Path]) -> None:
    service = zeep.Client(f"{gateway}/soap?wsdl", settings=zeep.Settings(xml_huge_tree=True)).service
    answer = service.convert(document=[{"name": path.name, "content": path.read_bytes()} for path in inputs])

    # convert stops waiting after a minute; the job goes on.
    while answer.job.state in ("queued", "running"):
        answer = service.getResult(jobId=answer.job.id, waitSeconds=30)

    job = answer.job
    if job.state != "succeeded":
        sys.exit(f"{job.error.code}: {job.error.message}" if job.error else f"The job was {job.state}.")
    for warning in job.warnings:
        print(f"{warning.code}: {warning.message}", file=sys.stderr)
    output.write_bytes(answer.document[0].content)
    print(f"{answer.document[0].name}: {job.results[0].pages} page(s)")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    try:
        convert(sys.argv[1], Path(sys.argv[2]), [Path(name) for name in sys.argv[3:]])
    except zeep.exceptions.Fault as fault:
        code = fault.detail.findtext("{urn:docgate:v1}ConversionFault/{urn:docgate:v1}code")
        sys.exit(f"Refused with {code}: {fault.message}")
