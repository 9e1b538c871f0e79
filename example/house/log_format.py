from pytest_display import Dataset, InputError, InputFile, ReadHints, Signal, Source, Sweep


class LogReader:
    """The line "HOUSE-LOG", then a line "R G B -> X Y Z" for each reading."""

    def recognises(self, file: InputFile) -> bool:
        return file.head.startswith("HOUSE-LOG")

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        rgb, xyz = [], []
        for number, line in enumerate(file.text.splitlines()[1:], 2):
            try:
                red, green, blue, x, y, z = map(float, line.replace("->", " ").split())
            except ValueError:
                raise InputError("this is not 'R G B -> X Y Z'", file=file.path, line=number) from None
            rgb.append((red, green, blue))
            xyz.append((x, y, z))
        source = Source(hints.entry.file, "house log")
        return Dataset((Sweep.of(source, hints.signal or Signal(), rgb, xyz, line=range(2, len(rgb) + 2)),))
