"""A plan takes an antenna from the user's own file."""

import subprocess
import sys

from tests.support import ROOT

PLAN = """
version: 1
checks:
  - id: msi
    calculation: antennas/dish
    input: {msi: {file: panel.msi}, off_axis_deg: [45]}
    require:
      gain_dbi[*]: {min: 7.149, max: 7.151}   # 10 dBd, less half of 10 dB
  - id: envelope
    calculation: antennas/dish
    input: {max_gain_dbi: 40, envelope: {file: envelope.csv}, off_axis_deg: [-5]}
    require:
      gain_dbi[*]: {min: 24.999, max: 25.001}
"""
CUT = "0 0\n90 10\n180 20\n270 10\n"


def test_a_plan_with_an_msi_file_and_an_envelope(tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN, encoding="utf-8")
    (tmp_path / "panel.msi").write_text(f"GAIN 10 dBd\nHORIZONTAL 4\n{CUT}VERTICAL 4\n{CUT}", encoding="utf-16")
    (tmp_path / "envelope.csv").write_text("off_axis_deg,below_max_db\n0,0\n10,30\n180,60\n", encoding="utf-8")
    command = [sys.executable, "-m", "app.cli.main", "check", tmp_path / "plan.yaml"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
