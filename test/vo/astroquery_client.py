"""Asks a gateway through astroquery, and prints the answers as JSON. Arguments: its URL, and a VOTable to upload."""
import contextlib
import gzip
import json
import os
import sys
import warnings

from astropy.table import Table
from astropy.utils.data import conf

conf.allow_internet = False
# Not astroquery.gaia, which may call ESA as it is imported.
from astroquery.utils.tap import TapPlus

warnings.simplefilter("ignore")
url, upload = sys.argv[1:]
os.chdir(os.path.dirname(upload))
tap = TapPlus(url=f"{url}/tap")
MATCH = """SELECT u.name, s.id FROM tap_upload.mine AS u JOIN stars AS s
           ON DISTANCE(POINT('ICRS', u.ra, u.dec), POINT('ICRS', s.ra, s.dec)) < 0.03"""
HISTOGRAM = "SELECT ivo_histogram(ten.z, 0.0015, 0.0075, 2) FROM survey.ten"


def read_gzip(path):
    with gzip.open(path) as file:
        return Table.read(file, format="votable")


def read_json(path):
    with open(path) as file:
        reply = json.load(file)
    return Table(rows=reply["data"], names=[column["name"] for column in reply["metadata"]])


# astroquery 0.4.6 can ask for these and save them, but has no reader for them.
READERS = {"votable_gzip": read_gzip, "json": read_json}


def match(launch, output_format, resource):
    options = {"output_format": output_format, "upload_resource": resource, "upload_table_name": "mine"}
    if output_format in READERS:
        table = READERS[output_format](launch(MATCH, dump_to_file=True, output_file="saved", **options).outputFile)
    else:
        table = launch(MATCH, **options).get_results()
    return sorted(f"{name},{star}" for name, star in table.iterrows())


def refusal(launch):
    try:
        launch("SELECT nothing FROM stars")
    except OSError as error:
        return str(error)


# astroquery prints its progress.
with contextlib.redirect_stdout(sys.stderr):
    mine = Table.read(upload, format="votable")
    matches = {"file": match(tap.launch_job, "votable", upload)}
    for name in ["votable", "votable_plain", "votable_gzip", "json", "ecsv", "csv"]:
        matches[f"sync {name}"] = match(tap.launch_job, name, mine)
        matches[f"async {name}"] = match(tap.launch_job_async, name, mine)
    answers = {
        "matches": matches,
        "unit": str(tap.launch_job("SELECT TOP 1 ra FROM stars", output_format="ecsv").get_results()["ra"].unit),
        "histogram": tap.launch_job_async(HISTOGRAM).get_results()[0][0].tolist(),
        "tables": [table.name for table in tap.load_tables(only_names=True)],
        "all": {table.name: len(table.columns) for table in tap.load_tables()},
        "columns": [column.name for column in tap.load_table("survey.ten").columns],
        "error": refusal(tap.launch_job),
    }
print(json.dumps(answers))
