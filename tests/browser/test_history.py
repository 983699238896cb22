"""The tab's one history: Undo on every page, and work that outlasts a reload, Back and a lost server."""

import pytest
from playwright.sync_api import expect

from callbacks.framework.registry import NAVIGATION

CALLBACKS = "**/_dash-update-component*"
CURVE = "Reserve\tPrice\n500\t300\n900\t200\n1200\t100\n1500\t50"


def query(visitor):
    return visitor.page.url.partition("#")[0].partition("?")[2]


def go_to(visitor, name):
    visitor.page.get_by_label("Pages").get_by_role("link", name=name, exact=True).click()
    return visitor.settle()


def follow(visitor, name):
    visitor.page.get_by_role("link", name=name).first.click()
    return visitor.settle()


def reload(visitor):
    visitor.page.reload()
    return visitor.settle()


def back(visitor):
    visitor.page.go_back()
    return visitor.settle()


def undo_button(visitor):
    return visitor.page.get_by_role("button", name="Undo", exact=True)


def paste_curve(visitor, cells=CURVE):
    visitor.page.locator("#pasted").fill(cells)
    return visitor.press("Import the pasted cells")


def test_undo_is_on_every_page_and_outlasts_reloads_and_changes_of_page(visit):
    visitor = visit("/")
    expect(undo_button(visitor)).to_be_disabled()
    visitor.type("voll", "7000").type("voll", "9000")
    for page in list(NAVIGATION.values())[1:]:
        assert "voll=7000" in query(go_to(visitor, page.name).press("Undo"))
        assert "made on Compare" in visitor.text("#toast")
        assert "voll=9000" in query(visitor.press("Redo"))
    assert query(reload(go_to(visitor, "Compare")).press("Undo")) == "voll=7000"
    assert query(reload(visitor).press("Undo")) == ""
    expect(undo_button(visitor)).to_be_disabled()
    assert query(reload(visitor).press("Redo")) == "voll=7000"


def test_undo_on_another_page_keeps_that_pages_suggested_market(visit):
    visitor = go_to(visit("/").type("voll", "9000"), "Explain").press("Undo")
    assert "PJM" in visitor.text("#premium") and "voll" not in query(visitor)
    assert query(go_to(visitor, "Compare")) == ""


def test_opening_another_link_in_the_tab_can_be_undone_and_back_shows_the_link_before(visit):
    visitor = visit("/").type("voll", "9000").open("/?flexiramp=false").type("outage_rate", "3%")
    assert query(back(visitor)) == "voll=9000"
    assert query(visitor.press("Undo")) == "outage_rate=0.03&flexiramp=false"


def test_an_embedded_chart_leaves_the_history_alone(visit):
    visitor = visit("/").type("voll", "9000").open("/embed?voll=1000").open("/?voll=9000")
    assert query(visitor.press("Undo")) == ""


@pytest.mark.parametrize("reloads", [False, True])
def test_the_tour_ends_on_the_visitors_own_scenario(visit, reloads):
    visitor = visit("/").type("voll", "9000")
    follow(visitor, "Tour the paper's findings")
    for _ in range(4):
        follow(visitor, "Next")
    assert query(follow(reload(visitor) if reloads else visitor, "Finish")) == "voll=9000"

    follow(follow(visitor, "Tour the paper's findings"), "Next")
    assert query((reload(visitor) if reloads else visitor).press("Close the tour")) == "voll=9000"
    assert query(follow(follow(visitor, "Tour the paper's findings"), "Next").press("Undo")) == "voll=9000"
    assert query(visitor.press("Undo")) == ""


def test_edits_made_while_the_server_is_down_outlast_a_reload(visit):
    visitor = visit("/design?market=pjm")
    page = visitor.page
    page.clock.install()
    page.route("**/*", lambda route: route.abort())
    visitor.control("voll").fill("9000")
    price = page.get_by_label("Price of step 1 of Ten-minute", exact=True)
    price.fill("2000")
    price.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Reconnecting")
    page.clock.fast_forward(61_000)
    expect(page.locator("#toast")).to_contain_text("Your changes are kept in this tab")
    page.unroute("**/*")
    page.route(CALLBACKS, lambda route: route.abort())  # so that only the reloaded page can send them
    page.reload(wait_until="commit")
    page.unroute(CALLBACKS)
    assert "voll=9000" in query(visitor.settle())
    expect(price).to_have_value("2,000")
    expect(visitor.press("Undo").control("voll")).to_have_value("9,000")
    expect(price).to_have_value("850")
    visitor.faults.clear()


def test_an_unsent_action_follows_the_visitor_to_another_page(visit):
    visitor = visit("/design")
    visitor.page.route(
        CALLBACKS,
        lambda route: (
            route.abort()
            if '"start"' in route.request.post_data and "/design" in visitor.page.url
            else route.continue_()
        ),
    )
    visitor.unfolded(visitor.page.locator("[data-action=start]")).first.click()
    expect(visitor.page.locator("#toast")).to_contain_text("Reconnecting")
    visitor.page.get_by_label("Pages").get_by_text("Method").click()
    visitor.page.wait_for_url("**/method*")
    assert query(visitor.settle()).count("design=") == 1
    visitor.faults.clear()


def test_the_page_notices_the_server_after_a_long_outage(visit):
    visitor = visit("/")
    page = visitor.page
    page.clock.install()
    page.route(CALLBACKS, lambda route: route.abort())
    visitor.control("voll").fill("9000")
    expect(page.locator("#toast")).to_contain_text("Reconnecting")
    page.clock.fast_forward(600_000)
    expect(page.locator("#toast")).to_contain_text("cannot be reached")
    page.unroute(CALLBACKS)
    assert query(visitor.settle()) == "voll=9000"
    expect(page.locator("#toast")).to_be_hidden()
    visitor.faults.clear()


def test_back_after_an_in_page_link_keeps_the_edits(visit):
    visitor = paste_curve(follow(visit("/design"), "a file"))
    imported = query(visitor)
    assert "design=" in imported and query(back(visitor)) == imported == query(reload(visitor))

    follow(visitor.open("/sensitivity"), "See how firm this order is").type("voll", "9000")
    assert query(back(visitor)) == "voll=9000"
    expect(visitor.control("voll")).to_have_value("9,000")


def test_back_to_another_page_keeps_the_edits_but_not_what_a_link_set(visit):
    visitor = visit("/")
    visitor.page.locator("#numbers").get_by_role("link", name="NYISO").click()
    assert "market=nyiso" in query(visitor.settle()) and query(back(visitor)) == ""
    expect(undo_button(visitor)).to_be_disabled()
    go_to(visitor, "Sensitivity").type("voll", "9000")
    assert back(visitor).page.url == f"{visitor.url}/?voll=9000"


def test_a_design_too_large_for_a_link_comes_back_with_undo_after_a_reload(visit):
    visitor = paste_curve(visit("/design"), "".join(f"{2 * n}\t{6000 - n}\n" for n in range(1, 901)))
    assert "kept=" in query(visitor)
    reload(visitor.press("Delete")).press("Undo")
    assert visitor.traces("overlay")["Pasted curve"]["y"][0] == 5999


def test_going_back_to_the_papers_assumptions_can_be_undone(visit):
    visitor = visit("/sensitivity?voll=9000&log_price=true&theory_voll=7000").press("Go back to those")
    assert "Published" in visitor.text("#ranks") and "Undo" in visitor.text("#toast")
    assert query(visitor) == "log_price=true&theory_voll=7000"
    expect(undo_button(visitor)).to_be_in_viewport()
    expect(visitor.press("Undo").control("voll")).to_have_value("9,000")


def test_a_preset_of_theory_keeps_the_visitors_voll(visit):
    visitor = visit("/theory?theory_topic=day-ahead").type("theory_voll", "7000").press("Two types")
    assert "day_ahead_types=2" in query(visitor) and "theory_voll=7000" in query(visitor)
    expect(visitor.page.get_by_role("button", name="Two types")).to_have_attribute("aria-pressed", "true")


def test_each_value_typed_switched_or_dragged_is_one_undo_step(visit):
    visitor = visit("/")
    for text in ("9", "9,000", "12,000"):  # with pauses, and without Enter
        visitor.control("voll").fill(text)
        visitor.settle()
    assert [query(visitor.press("Undo")) for _ in range(2)] == ["voll=9000", ""]

    assert (
        query(visitor.choose("flexiramp", False).choose("flexiramp", True).press("Undo")) == "flexiramp=false"
    )

    mouse, reached = visitor.page.mouse, [query(visitor)]
    for _ in range(2):
        box = visitor.page.locator("[data-key=voll] [role=slider]").bounding_box()
        mouse.move(box["x"] + 8, box["y"] + 8)
        mouse.down()
        mouse.move(box["x"] + 48, box["y"] + 8, steps=4)
        mouse.up()
        reached.append(query(visitor.settle()))
    assert len(set(reached)) == 3
    assert [query(visitor.press("Undo")) for _ in range(2)] == [reached[1], reached[0]]


@pytest.mark.parametrize("is_answered_between", [False, True])
def test_a_double_click_is_one_action(visit, is_answered_between):
    visitor = paste_curve(visit("/design"))
    page = visitor.page

    def double_click(button):
        button.hover()
        for count in (1, 2):
            page.mouse.down(click_count=count)
            page.mouse.up(click_count=count)
            if is_answered_between:
                visitor.settle()
        return query(visitor.settle())

    assert double_click(page.locator("#import-pasted")).count("design=") == 2
    assert double_click(page.get_by_role("button", name="Delete", exact=True)).count("design=") == 1
    visitor.choose("market", page.locator("#market-control option").first.get_attribute("value"))
    assert double_click(page.locator("[data-action=remove-step]").first).count("@") == 3
    assert double_click(undo_button(visitor)).count("@") >= 4


def test_cancel_during_a_links_first_load_leaves_a_usable_page(visit):
    visitor = visit("/embed")
    page = visitor.page

    def hold_heavy(route):
        request = route.request.post_data_json["inputs"][0]["value"]
        if (
            not isinstance(request, dict)
            or request.get("controls_only")
            or "voll=9000" not in request["link"]
        ):
            route.continue_()
        elif not request.get("heavy"):
            route.fulfill(json={"response": {"answer": {"data": {"seq": request["seq"], "heavy": True}}}})

    page.route(CALLBACKS, hold_heavy)
    page.goto(f"{visitor.url}/explain?voll=9000&market=pjm")
    page.get_by_role("button", name="Cancel").click()
    assert "Undo" in visitor.settle().text("#toast") and "voll=9000" in query(visitor)
    expect(visitor.control("market")).to_have_value("pjm")
    expect(visitor.control("market")).to_be_visible()
    assert "ERCOT" in visitor.press("Undo").text("#premium")
    expect(page.locator("body")).not_to_contain_class("broken")
