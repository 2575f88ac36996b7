from cmms.downtime.api.board import BoardViewSet, CheckViewSet
from cmms.downtime.api.setup import LabelViewSet, ReasonViewSet
from cmms.downtime.api.stops import StopViewSet

routes = {
    "stops": StopViewSet,
    "reasons": ReasonViewSet,
    "labels": LabelViewSet,
    "board": BoardViewSet,
    "checks": CheckViewSet,
}
