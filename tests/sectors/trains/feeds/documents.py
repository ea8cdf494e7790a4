"""Small documents in each feed's format."""

from datetime import UTC, datetime

from google.transit.gtfs_realtime_pb2 import FeedMessage

NOON = datetime(2024, 3, 1, 12, tzinfo=UTC)
HERE = {"latitude": 52.0, "longitude": 5.0}


def vehicle(number="555", position=HERE, **more):
    return {"vehicle": {"id": number}, "position": position, **more}


def gtfs(*vehicles, at=NOON):
    header = {"gtfs_realtime_version": "2.0", "timestamp": int(at.timestamp())}
    entities = [{"id": f"e{n}", "vehicle": one} for n, one in enumerate(vehicles, 1)]
    return FeedMessage(header=header, entity=entities).SerializePartialToString()


def activity(number="555", at="2024-03-01T13:00:00+01:00", lat="52.0", more=""):
    return f"""<VehicleActivity><RecordedAtTime>{at}</RecordedAtTime><MonitoredVehicleJourney>
        <VehicleLocation><Longitude>5.0</Longitude><Latitude>{lat}</Latitude></VehicleLocation>
        {more}<VehicleRef>{number}</VehicleRef></MonitoredVehicleJourney></VehicleActivity>"""


def siri(*items, delivery="VehicleMonitoringDelivery"):
    return f"""<Siri xmlns="http://www.siri.org.uk/siri" version="2.0"><ServiceDelivery>
        <{delivery}>{"".join(items)}</{delivery}></ServiceDelivery></Siri>""".encode()


def running(number="00555", code="621", status=1, more=""):
    return f"""<TrainRunningInformationMessage xmlns="http://www.era.europa.eu/schemes/TAFTSI/3.5">
        <MessageStatus>{status}</MessageStatus><OperationalTrainNumberIdentifier>
        <OperationalTrainNumber>{number}</OperationalTrainNumber></OperationalTrainNumberIdentifier>
        <TrainLocationReport><Location><CountryCodeISO>NL</CountryCodeISO>
        <LocationPrimaryCode>{code}</LocationPrimaryCode></Location>
        <LocationDateTime>2024-03-01T12:00:00Z</LocationDateTime>
        <TrainLocationStatus>05</TrainLocationStatus>{more}</TrainLocationReport>
        </TrainRunningInformationMessage>"""


def taf(*messages):
    return f"<Envelope><Body>{''.join(messages)}</Body></Envelope>".encode()
