"""Where the navigation leads a visitor who has, or has not, chosen a market."""


def href(visitor, name):
    return visitor.page.get_by_label("Pages").get_by_role("link", name=name).get_attribute("href")


def follow(visitor, name):
    """Load the link's address, as a new tab would."""
    visitor.page.goto(visitor.url + href(visitor, name))
    return visitor.settle()


def test_a_suggested_market_teaches_and_leaves_compare_alone(visit):
    visitor = visit("/")
    leading = visitor.page.get_by_role("group", name="Start here").get_by_role("link")
    assert leading.all_inner_texts() == ["Compare", "Sensitivity", "Outcomes"]
    assert "PJM" in follow(visitor, "Explain").text("#premium") and " + " in visitor.text("#sum")
    assert "market=pjm" in href(visitor, "Design") and "at_mw=1000" in href(visitor, "Dispatch")
    assert href(visitor, "Compare") == "/"

    visitor.choose("market", "ercot")
    assert href(visitor, "Compare") == "/?market=ercot"
    assert "ERCOT" in follow(follow(visitor, "Method"), "Explain").text("#premium")


def test_a_chosen_level_is_kept_and_a_bare_link_means_ercot(visit):
    visitor = visit("/explain?at_mw=3100&markets=ercot-2026,pjm-2026")
    assert "ERCOT" in visitor.text("#premium")
    assert "market=pjm-2026" in href(visitor, "Explain")
    assert "at 3,100 MW" in follow(visitor, "Explain").text("#premium")
    assert "at_mw=3100" in href(visitor, "Compare") and "market=" not in href(visitor, "Compare")


def test_an_address_with_a_doubled_slash_opens_and_follows_edits(visit):
    visitor = visit("//").type("voll", "9,000")
    visitor.page.wait_for_url(f"{visitor.url}/?voll=9000")
