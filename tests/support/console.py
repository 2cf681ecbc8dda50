"""A person at the console, who finds everything by its role and label."""

from playwright.async_api import expect


class Console:
    def __init__(self, page):
        self.page, self.main, self.dialog = page, page.get_by_role("main"), page.get_by_role("dialog")

    async def open(self, party):
        await self.page.goto(f"{party.url}/#key={party.key}")
        await self.shows("Overview")

    async def shows(self, heading):
        await expect(self.main.get_by_role("heading", level=1)).to_contain_text(heading)

    def card(self, title):
        return self.page.get_by_role("region", name=title, exact=True)

    async def press(self, name, within=None):
        await (within or self.page).get_by_role("button", name=name, exact=True).first.click()

    async def follow(self, name, within=None):
        await (within or self.main).get_by_role("link", name=name, exact=True).first.click()

    async def go(self, section):
        await self.page.get_by_role("navigation", name="Sections").get_by_role("link", name=section).click()
        await self.shows(section)

    async def act_as(self, name):
        await self.page.get_by_label("Acting as").select_option(label=name)
        await expect(self.page.locator(".me")).to_contain_text(name)
        await expect(self.main).to_have_attribute("aria-busy", "false")

    async def search(self, text):
        await self.page.keyboard.press("/")
        await self.page.keyboard.press("Control+a")
        await self.page.keyboard.type(text)
        await self.page.keyboard.press("Enter")

    async def fill(self, fields):
        """By each field's path in the mutation's input."""
        for path, value in fields.items():
            control = self.dialog.locator(f'[name="{path}"]')
            is_choice = await control.evaluate("element => element.tagName === 'SELECT'")
            await (control.select_option(value) if is_choice else control.fill(value))

    async def send(self, form, fields=None, *, within=None, previewed=False):
        await self.press(form, within)
        await self.fill(fields or {})
        if previewed:
            await self.press("Preview")
            await expect(self.dialog).to_contain_text("would accept")
        await self.press("Send")
        await expect(self.dialog).to_have_count(0)


def under(path, fields):
    return {f"{path}.{name}": value for name, value in fields.items()}
