"""Tests of the client against the files of docs/protocol.md."""

import base64
import contextlib
import io
import json
import os
import pathlib
import struct
import tempfile
import threading
import time
import unittest
from typing import Any, Dict, List
from unittest import mock

import geotune


class ClientTest(unittest.TestCase):
    def setUp(self) -> None:
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = pathlib.Path(temporary.name)

    def start(self, **params: Any) -> geotune.Run:
        run = geotune.Run("test", params, folder=self.folder)
        self.addCleanup(run.close)
        return run

    def order(self, **order: Any) -> None:
        with open(self.folder / "control.jsonl", "a") as control:
            print(json.dumps(order), file=control)
        time.sleep(0.041)  # until the client's next look

    def logged(self) -> List[Dict[str, Any]]:
        def refuse(word: str) -> None:
            self.fail(f"{word} is not JSON")

        lines = (self.folder / "log.jsonl").read_text().split("\n")
        return [json.loads(line, parse_constant=refuse)
                for line in lines if line]

    def test_with_no_geotune_the_script_just_runs(self) -> None:
        with mock.patch.dict(os.environ, clear=True):
            run = geotune.Run("alone", {"step": geotune.Param(0.1)}, seed=3)
        self.assertTrue(run.log(passes=1, error=2, point=[1]))
        self.assertEqual((run["step"], run.seed, run.problem), (0.1, 3, None))
        self.assertRaisesRegex(KeyError, "step", lambda: run["stpe"])

    def test_parameters_keep_their_types(self) -> None:
        run = self.start(a=0.5, b=2, c=False)
        self.order(set={"a": 1, "b": 3.0, "c": 1, "unknown": 1})
        run.log(error=1)
        self.assertEqual([repr(run[name]) for name in "abc"],
                         ["1.0", "3", "True"])
        self.assertRaisesRegex(TypeError, "number", self.start, d="adam")

    def test_a_scheduled_change_follows_its_sample(self) -> None:
        self.order(protocol=1, seed=9, budget=4, schedule=[
            {"passes": 1.5, "step": 0, "set": {"a": 2}}])
        run = self.start(a=1)
        going = [run.log(passes=k, error=run["a"]) for k in range(1, 5)]
        self.assertEqual((run.seed, going), (9, [True, True, True, False]))
        self.assertEqual(
            [line.get("error", line.get("values")) for line in self.logged()],
            [None, 1, 1, {"a": 2}, 2, 2])

    def test_every_line_is_json(self) -> None:
        self.order(protocol=1, problem={"name": "eigen", "data": "d",
                                        "start": "s", "later": 1})
        run = self.start()
        run.log(error=float("nan"), point=[[1, 2], [3, 4]], skipped=None,
                **{'a"\n': float("-inf")})
        sample = self.logged()[1]
        self.assertEqual((sample["error"], sample['a"\n']), ("nan", "-inf"))
        self.assertEqual(base64.b64decode(sample["point"]),
                         struct.pack("<4d", 1, 2, 3, 4))

    def test_a_transposed_point_is_refused(self) -> None:
        self.order(protocol=1, problem={"name": "pca", "data": "d",
                                        "start": "s", "shape": [3, 2]})
        run = self.start()
        self.assertTrue(run.log(point=[[1, 2]] * 3) and run.log(point=[1] * 6))
        with self.assertRaisesRegex(ValueError, r"\(2, 3\).*\(3, 2\)"):
            run.log(point=[[1, 2, 3]] * 2)

    def test_a_curve_that_cannot_be_logged_is_named(self) -> None:
        run = self.start()
        self.assertRaisesRegex(TypeError, "phase", run.log, phase="train")
        self.assertRaisesRegex(ValueError, "geotune", run.log, geotune=1)

    def test_a_loop_that_ignores_the_end_is_told_why_it_exits(self) -> None:
        self.order(protocol=1, budget=1)
        run = self.start()
        with self.assertRaises(SystemExit), \
                contextlib.redirect_stderr(io.StringIO()) as errors:
            for _ in range(1000):
                run.log(error=1)
        self.assertIn("returned False", errors.getvalue())

    def test_a_limit_holds_until_it_is_lifted(self) -> None:
        run = self.start()
        self.order(limit={"step": 1})
        waiting = threading.Thread(target=run.log, daemon=True)
        waiting.start()
        waiting.join(0.1)
        self.assertTrue(waiting.is_alive())
        self.order(limit={})
        waiting.join(30)
        self.assertFalse(waiting.is_alive())

    def test_a_lease_runs_out_and_time_spent_waiting_is_not_counted(
            self) -> None:
        run = self.start()
        self.order(limit={"step": 0, "lease": 1})
        began = time.perf_counter()
        self.assertTrue(run.log(error=1) and run.log(error=1))
        waited = time.perf_counter() - began
        first, second = (line["seconds"] for line in self.logged()[1:])
        self.assertGreaterEqual(waited - (second - first), 1)

    def test_orders_for_an_earlier_job_are_ignored(self) -> None:
        (self.folder / "log.jsonl").write_text('{"passes":1,"err')
        self.order(set={"a": 2}, limit={"step": 0})
        run = self.start(a=1)
        self.assertEqual((run.log(error=1), run["a"]), (True, 1))
        lines = (self.folder / "log.jsonl").read_text().split("\n")
        self.assertEqual(json.loads(lines[1])["geotune"], "start")

    def test_only_the_first_run_of_a_program_attaches(self) -> None:
        self.order(protocol=1)
        self.start()
        with contextlib.redirect_stderr(io.StringIO()):
            self.assertTrue(self.start().log(error=1))
        self.assertEqual(len(self.logged()), 1)

    def test_a_full_disk_does_not_end_a_job(self) -> None:
        run = self.start()
        with mock.patch("os.write", side_effect=OSError("no space")), \
                contextlib.redirect_stderr(io.StringIO()) as errors:
            self.assertTrue(run.log(error=1) and run.log(error=1))
        self.assertEqual(errors.getvalue().count("no space"), 1)

    def test_an_exception_is_logged(self) -> None:
        with self.assertRaises(ValueError), self.start():
            raise ValueError("bad")
        self.assertEqual(self.logged()[-1]["failure"], "ValueError: bad")

    @unittest.skipIf(os.name == "nt", "Windows has no modes")
    def test_the_folder_is_private(self) -> None:
        self.folder /= "new"
        self.start()
        for path in (self.folder, *self.folder.iterdir()):
            self.assertEqual(path.stat().st_mode & 0o077, 0, path)


if __name__ == "__main__":
    unittest.main()
