import re


def expect_sound_links(folder):
    """`folder` holds README.md and docs/."""
    pages = sorted((folder / "docs").rglob("*.md"))
    assert pages
    for page in [folder / "README.md", *pages]:
        for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", page.read_text())):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
                titles = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
                assert anchor in titles, f"{page.name} links to {target}#{anchor}"
