from cmms.accounts.pages import DeletePage
from cmms.plant.services.removal import remove


class RemovalPage(DeletePage):
    """For a part of the set-up, which stays while any record refers to it."""

    def delete_object(self) -> None:
        remove(self.object, actor=self.request.actor)
