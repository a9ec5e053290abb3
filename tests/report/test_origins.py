"""Included and preprocessed code is shown at its original place."""

import function

LOOP = "while (n > 0) n--;"


def test_an_included_loop_has_its_header_and_is_not_quoted(tmp_path):
    (tmp_path / "down.h").write_text(f"void down(int n) {{\n{LOOP} }}\n")
    (tmp_path / "p.c").write_text('#include "down.h"\nint main(int count) { down(count); }\n')
    text = function.prove(tmp_path / "p.c", engine="synthesis").explanation
    assert "down.h:2) in down (proved by synthesis)\n" in text


def test_a_preprocessed_loop_has_both_places_and_is_quoted(tmp_path):
    (tmp_path / "p.i").write_text(f'# 40 "old.c"\nint main(int n) {{\n{LOOP} }}\n')
    text = function.prove(tmp_path / "p.i", engine="synthesis").explanation
    assert f"The loop at line 3 (old.c:41) in main (proved by synthesis): {LOOP}" in text
