"""The dictionary as XTCE 1.2."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from guidance.units import unit_of
from hil.dictionary.commands import COMMANDS, CommandDefinition
from hil.dictionary.fields import Definition, Field
from hil.dictionary.telemetry import TELEMETRY
from hil.protocol.pus import APID

_HEADER = {"version": 3, "type": 1, "secondary": 1, "apid": 11, "grouping": 2, "count": 14, "length": 16}
_HEADER |= {
    "pus_version": 8,
    "service": 8,
    "subtype": 8,
    "type_count": 16,
    "destination": 16,
    "t_s": 32,
    "t_fraction": 16,
}
_REQUEST = {"request_flags": 5, "request_apid": 11, "request_grouping": 2, "request_count": 14}
_BEFORE_DATA_BYTES = sum(_HEADER.values()) // 8
_VERIFIERS = (("AcceptedVerifier", "Accepted", 1), ("CompleteVerifier", "Completed", 7))


def _add(parent: Element, path: str, **attributes: object) -> Element:
    """Makes each element of the path inside the last. The attributes are the innermost's."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib = {key: str(value) for key, value in attributes.items()}
    return parent


def xtce() -> str:
    root = Element("SpaceSystem", name="ionhelm", xmlns="http://www.omg.org/spec/XTCE/20180204")
    _Telemetry(_add(root, "TelemetryMetaData"))
    commands = _add(root, "CommandMetaData")
    types, listed = _add(commands, "ArgumentTypeSet"), _add(commands, "MetaCommandSet")
    _add(_add(types, "IntegerArgumentType", name="apid", signed="false"), "IntegerDataEncoding", sizeInBits=11)
    _add(_add(types, "BinaryArgumentType", name="bytes"), "BinaryDataEncoding/SizeInBits/FixedValue").text = "-1"
    for command in COMMANDS.values():
        _command(types, listed, command)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _type(types: Element, role: str, name: str, field: Field) -> Element:
    kind = "Enumerated" if field.choices else "Float" if field.kind == "f64" else "Integer"
    sizes = {"Float": {"sizeInBits": 64}, "Integer": {"signed": "false"}, "Enumerated": {}}
    made = _add(types, f"{kind}{role}Type", name=name, **sizes[kind])  # type: ignore[arg-type]
    if unit := unit_of(field.name):
        _add(made, "UnitSet/Unit").text = unit
    _add(made, "FloatDataEncoding" if kind == "Float" else "IntegerDataEncoding", sizeInBits=field.kind[1:])
    if field.choices:
        choices = _add(made, "EnumerationList")
        for label, value in field.choices.items():
            _add(choices, "Enumeration", value=value, label=label)
    elif field.limits and role == "Argument":
        low, high = (limit if kind == "Float" else int(limit) for limit in field.limits)
        _add(made, "ValidRangeSet/ValidRange", minInclusive=low, maxInclusive=high)
    return made


class _Telemetry:
    def __init__(self, parent: Element) -> None:
        self._types, self._parameters, self._containers = (
            _add(parent, tag) for tag in ("ParameterTypeSet", "ParameterSet", "ContainerSet")
        )
        self._known: set[str] = set()
        entries = _add(_add(self._containers, "SequenceContainer", name="packet"), "EntryList")
        for name, bits in _HEADER.items():
            self._entry(entries, Field(name, f"u{bits}"))
        for definition in TELEMETRY.values():
            self._container(definition)

    def _container(self, definition: Definition) -> None:
        container = _add(
            self._containers, "SequenceContainer", name=definition.name, shortDescription=definition.meaning
        )
        entries = _add(container, "EntryList")
        for field in definition.fields:
            for part in (
                [Field(name, f"u{bits}") for name, bits in _REQUEST.items()] if field.name == "request" else [field]
            ):
                self._entry(entries, part)
        if definition.tail:
            self._tail(entries, definition)
        criteria = _add(_add(container, "BaseContainer", containerRef="packet"), "RestrictionCriteria/ComparisonList")
        for name, value in (("service", definition.service), ("subtype", definition.subtype)):
            _add(criteria, "Comparison", parameterRef=name, value=int(value))

    def _entry(self, entries: Element, field: Field) -> None:
        if field.name not in self._known:
            self._known.add(field.name)
            made = _type(self._types, "Parameter", field.name, field)
            if field.name == "mode":
                _add(
                    made,
                    "DefaultAlarm/EnumerationAlarmList/EnumerationAlarm",
                    alarmLevel="critical",
                    enumerationLabel="safe",
                )
            _add(self._parameters, "Parameter", name=field.name, parameterTypeRef=field.name)
        _add(entries, "ParameterRefEntry", parameterRef=field.name)

    def _tail(self, entries: Element, definition: Definition) -> None:
        """Adds a packet's tail, which runs from the last field to the CRC, so its size follows from the length."""
        name, is_text = f"{definition.name}_{definition.tail}", definition.tail != "data"
        made = _add(self._types, "StringParameterType" if is_text else "BinaryParameterType", name=name)
        if is_text:
            size = _add(
                _add(_add(made, "StringDataEncoding", encoding="UTF-8"), "Variable", maxSizeInBits=32768),
                "DynamicValue",
            )
        else:
            size = _add(made, "BinaryDataEncoding/SizeInBits/DynamicValue")
        other_bytes = _BEFORE_DATA_BYTES + sum(int(field.kind[1:]) // 8 for field in definition.fields) + 2
        _add(size, "ParameterInstanceRef", parameterRef="length")
        _add(size, "LinearAdjustment", slope=8, intercept=8 * (7 - other_bytes))
        _add(self._parameters, "Parameter", name=name, parameterTypeRef=name)
        _add(entries, "ParameterRefEntry", parameterRef=name)


def _command(types: Element, listed: Element, command: CommandDefinition) -> None:
    """Yamcs fills in the sequence count, the length and the CRC."""
    made = _add(listed, "MetaCommand", name=command.name, shortDescription=command.meaning)
    arguments = _add(made, "ArgumentList")
    _add(arguments, "Argument", name="apid", argumentTypeRef="apid", initialValue=APID)
    entries = _add(_add(made, "CommandContainer", name=f"{command.name}_packet"), "EntryList")
    _add(entries, "FixedValueEntry", binaryValue="03", sizeInBits=5)
    _add(entries, "ArgumentRefEntry", argumentRef="apid")
    _add(
        entries,
        "FixedValueEntry",
        binaryValue=f"C000000029{command.service:02X}{command.subtype:02X}0000",
        sizeInBits=72,
    )
    for field in command.fields:
        _type(types, "Argument", f"{command.name}_{field.name}", field)
        default = {} if field.default is None else {"initialValue": field.shown(field.number(field.default))}
        _add(arguments, "Argument", name=field.name, argumentTypeRef=f"{command.name}_{field.name}", **default)
        _add(entries, "ArgumentRefEntry", argumentRef=field.name)
    if command.tail:
        _add(arguments, "Argument", name=command.tail, argumentTypeRef="bytes")
        _add(entries, "ArgumentRefEntry", argumentRef=command.tail)
    if command.hazardous:
        _add(made, "DefaultSignificance", consequenceLevel="critical", reasonForWarning=command.meaning)
    verifiers = _add(made, "VerifierSet")
    for tag, name, stage in _VERIFIERS:
        verifier = _add(verifiers, tag, name=name)
        algorithm = _add(verifier, "CustomAlgorithm", name=f"{command.name}_{name.lower()}")
        _add(algorithm, "AlgorithmText", language="Java").text = f"org.yamcs.pus.Pus1Verifier({{stage: {stage}}})"
        inputs = _add(algorithm, "InputSet")
        sources = ("/yamcs/cmd/arg/apid", "/yamcs/cmdHist/ccsds-seqcount", "request_apid", "request_count", "subtype")
        for role, source in zip(("sentApid", "sentSeq", "rcvdApid", "rcvdSeq", "subtype"), sources, strict=True):
            _add(inputs, "InputParameterInstanceRef", parameterRef=source, inputName=role)
        _add(verifier, "CheckWindow", timeToStopChecking="PT10S", timeWindowIsRelativeTo="commandRelease")
