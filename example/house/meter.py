import serial

from pytest_display import BenchFault, Connection, MeterInfo, Misread, Sample


class LineMeter:
    """Answers "M" with "X Y Z" in cd/m²."""

    def __init__(self, connection: Connection) -> None:
        self._port = serial.serial_for_url(connection.port, timeout=5, do_not_open=True)

    def open(self) -> MeterInfo:
        try:
            self._port.open()
        except serial.SerialException as error:
            raise BenchFault(str(error), remedy="Check the cable and the port.") from None
        return MeterInfo("House line meter", declared={"kind": "colorimeter"})

    def read(self) -> Sample:
        self._port.reset_input_buffer()
        self._port.write(b"M\n")
        try:
            x, y, z = map(float, self._port.readline().split())
        except ValueError:
            raise Misread("the meter's answer was not three numbers") from None
        return Sample((x, y, z))

    def close(self) -> None:
        self._port.close()
