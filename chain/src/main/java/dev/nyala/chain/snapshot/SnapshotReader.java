package dev.nyala.chain.snapshot;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionSnapshot;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.RamCorrectionRow;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.Table;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.genesis.WasmConfig;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot of version 2 to 6, or 8, binary or JSON, in one pass and bounded memory. */
public final class SnapshotReader {
  /** What a snapshot says of itself. */
  public record Contents(int version, Digest chainId, BlockState block) {}

  private static final String GENESIS_SECTION = "eosio::chain::genesis_state";

  /** Before version 7, each table stood here with all its entries. */
  private static final String NESTED_TABLES_SECTION = "contract_tables";

  private static final List<Section> ENTRY_SECTIONS =
      Arrays.stream(Section.values()).filter(Section::holdsTableEntries).toList();
  private static final int KV_CONFIG_BYTES = 3 * Integer.BYTES;

  private final Sections in;
  private final @Nullable RowSink sink;
  private final Set<Section> missing = EnumSet.allOf(Section.class);
  private final Map<Section, JsonForm> forms = new EnumMap<>(Section.class);
  private final FlatRow flatRow = new FlatRow();
  private int version;
  private @Nullable Digest chainId;
  private @Nullable BlockState block;

  private SnapshotReader(Sections in, @Nullable RowSink sink) {
    this.in = in;
    this.sink = sink;
  }

  /** Reads only as far as it takes to know the snapshot's chain and block. */
  public static Contents describe(SnapshotInput input) {
    return read(input, null);
  }

  public static Contents load(SnapshotInput input, RowSink sink) {
    return read(input, sink);
  }

  private static Contents read(SnapshotInput input, @Nullable RowSink sink) {
    try {
      InputStream content = input.unpacked();
      boolean isJson = SnapshotInput.isJson(content);
      if (!isJson && !SnapshotInput.isBinary(content)) {
        throw new StorageException(
            input.path(),
            "holds no snapshot, plain or packed with gzip, zstd or tar. Check the path; unpack any"
                + " other kind of archive first; and see that a download is no error page.");
      }
      Sections sections = isJson ? new JsonSections(content) : new BinarySections(content);
      try {
        return new SnapshotReader(sections, sink).readAll();
      } catch (UnsupportedException lack) {
        throw input.beyondThisRelease(lack.detail());
      } catch (ChainException error) {
        String place = "in %s, %s".formatted(sections.name(), sections.place());
        throw isJson
            ? new StorageException(
                input.path(),
                "is no usable snapshot: %s, %s. Use a whole, unedited file, or the binary snapshot."
                    .formatted(place, error.detail()))
            : diagnose(input, place, error);
      } catch (JsonRows.LostPrecisionException rounded) {
        throw new StorageException(input.path(), requireNonNull(rounded.getMessage()));
      }
    } catch (IOException cause) {
      throw input.refusal("could not be unpacked (" + cause.getMessage() + ")");
    }
  }

  /** Tells a file that was cut from a whole one with rows that are not Antelope's. */
  private static StorageException diagnose(SnapshotInput input, String place, ChainException error)
      throws IOException {
    boolean ranOut = error.isKindOf(ErrorCode.OUT_OF_RANGE);
    var frame = new BinarySections(input.unpacked());
    String unknown = null;
    try {
      frame.readFileHeader();
      while (frame.next()) {
        if (unknown == null && frame.hasRow() && !isKnown(frame.name())) {
          unknown = frame.name();
        }
      }
    } catch (ChainException _) {
      return input.refusal(
          "is no usable snapshot: " + place + ", " + (ranOut ? "it is cut short" : error.detail()));
    }
    String fault = place + ", " + (ranOut ? "a row is longer than the file" : error.detail());
    return new StorageException(
        input.path(),
        unknown != null
            ? ("is of a chain with a modified protocol: it has the section %s, which Antelope lacks,"
                    + " and %s. Only that chain's own build of nodeos can run it.")
                .formatted(unknown, fault)
            : ("is complete, but %s. Either a modified nodeos wrote it, whose chain only that build"
                    + " can run, or it is damaged: compare its checksum with the publisher's.")
                .formatted(fault));
  }

  private static boolean isKnown(String section) {
    return Section.named(section).isPresent()
        || section.equals(GENESIS_SECTION)
        || section.equals(NESTED_TABLES_SECTION);
  }

  private <T> T row(Section section, Function<ByteReader, T> decode) throws IOException {
    JsonForm form = forms.get(section);
    if (form == null) {
      form = JsonRows.of(section, version);
      forms.put(section, form);
    }
    return in.row(form, decode);
  }

  private Contents readAll() throws IOException {
    in.readFileHeader();
    while ((sink != null || chainId == null || block == null) && in.next()) {
      Section section = Section.named(in.name()).orElse(null);
      if (version == 0 && section != Section.HEADER) {
        throw ErrorCode.SNAPSHOT.because("the version must come first");
      }
      if (section != null) {
        markRead(section);
        readSection(section);
      } else if (in.name().equals(GENESIS_SECTION)) {
        chainId = in.row(JsonRows.BINARY_ONLY, Genesis::read).chainId();
      } else if (in.name().equals(NESTED_TABLES_SECTION) && sink != null) {
        readNestedTables(sink);
      } else if (sink != null && in.hasRow()) {
        throw unsupported("the section " + in.name() + " is unknown");
      }
      if (sink != null) {
        sink.endSection();
      }
    }
    if (block != null) {
      missing.retainAll(Section.of(block));
    }
    if (chainId == null || block == null || (sink != null && !missing.isEmpty())) {
      throw ErrorCode.SNAPSHOT.because("it ends without the sections " + missing);
    }
    return new Contents(version, chainId, block);
  }

  private void markRead(Section section) {
    if (!missing.remove(section)) {
      throw ErrorCode.SNAPSHOT.because("the section is repeated");
    }
  }

  private void readSection(Section section) throws IOException {
    switch (section) {
      case HEADER -> version = BlockStateCodec.requireReadable(row(section, ByteReader::readInt32));
      case BLOCK_STATE -> {
        block = row(section, from -> BlockStateCodec.read(from, version));
        var _ = block.header().extensions();
      }
      case GLOBAL_PROPERTIES -> {
        GlobalPropertyRow properties = row(section, this::readProperties);
        chainId = properties.chainId();
        if (sink != null) {
          sink.insert(Tables.GLOBAL_PROPERTIES, properties);
        }
      }
      default -> {
        while (sink != null && in.hasRow()) {
          readRow(section, sink);
        }
      }
    }
  }

  private void readRow(Section section, RowSink to) throws IOException {
    switch (section) {
      case ACCOUNTS -> copyRow(to, section, FlatTable.ACCOUNTS);
      case ACCOUNT_METADATA -> copyRow(to, section, FlatTable.ACCOUNT_METADATA);
      case RAM_CORRECTIONS -> numbered(to, section, Tables.RAM_CORRECTIONS, RamCorrectionRow::read);
      case PROTOCOL_STATE ->
          to.insert(Tables.PROTOCOL_STATE, supported(row(section, ProtocolStateRow::read)));
      case DYNAMIC_GLOBAL_PROPERTIES ->
          to.insert(Tables.DYNAMIC_GLOBAL_PROPERTIES, row(section, DynamicGlobalPropertyRow::read));
      case BLOCK_SUMMARIES -> readBlockSummaries(to);
      case TRANSACTIONS -> numbered(to, section, Tables.TRANSACTIONS, TransactionRow::read);
      case GENERATED_TRANSACTIONS ->
          numbered(to, section, Tables.GENERATED_TRANSACTIONS, GeneratedTransactionRow::read);
      case CONTRACT_TABLES -> copyRow(to, section, FlatTable.CONTRACT_TABLES);
      case CODE -> numbered(to, section, Tables.CODE, CodeRow::read);
      case CONTRACT_ROWS, INDEX64, INDEX128, INDEX256, INDEX_DOUBLE, INDEX_LONG_DOUBLE ->
          readEntries(to, section, in.row(JsonForm.INT64, ByteReader::readInt64));
      case PERMISSIONS -> readPermission(to);
      case PERMISSION_LINKS ->
          numbered(to, section, Tables.PERMISSION_LINKS, PermissionLinkRow::read);
      case RESOURCE_LIMITS -> copyRow(to, section, FlatTable.RESOURCE_LIMITS);
      case RESOURCE_USAGE -> copyRow(to, section, FlatTable.RESOURCE_USAGE);
      case RESOURCE_STATE -> to.insert(Tables.RESOURCE_STATE, row(section, ResourceStateRow::read));
      case RESOURCE_CONFIG ->
          to.insert(Tables.RESOURCE_CONFIG, row(section, ResourceConfigRow::read));
      case KEY_VALUES -> to.insert(Tables.KEY_VALUES, row(section, KeyValueRow::read));
      case KEY_VALUE_LIMITS ->
          to.insert(Tables.KEY_VALUE_LIMITS, row(section, KeyValueLimitsRow::read));
      case HEADER, BLOCK_STATE, GLOBAL_PROPERTIES ->
          throw new IllegalArgumentException(section.name());
    }
  }

  private static ProtocolStateRow supported(ProtocolStateRow row) {
    var _ = row.features().withDigests(row.preactivatedProtocolFeatures());
    for (String name : row.whitelistedIntrinsics()) {
      if (HostFunctions.named(name) == null) {
        throw unsupported("the host function " + HostFunctions.printable(name) + " is unknown");
      }
    }
    if (row.numSupportedKeyTypes() > KeyType.values().length) {
      throw unsupported("key type " + (row.numSupportedKeyTypes() - 1) + " is unknown");
    }
    return row;
  }

  private static UnsupportedException unsupported(String detail) {
    return new UnsupportedException(ErrorCode.SNAPSHOT, detail);
  }

  private <R> void numbered(
      RowSink to, Section section, Table<R> table, BiFunction<Long, ByteReader, R> decode)
      throws IOException {
    long id = to.nextId(table);
    to.insert(table, row(section, from -> decode.apply(id, from)));
  }

  private void copyRow(RowSink to, Section section, FlatTable table) throws IOException {
    to.insert(row(section, flatRow.begin(table, to.nextId(table.table()))));
  }

  private void readBlockSummaries(RowSink to) throws IOException {
    for (int refBlockNum = 0; in.hasRow(); refBlockNum++) {
      Digest id = row(Section.BLOCK_SUMMARIES, ByteReader::readDigest);
      if (!id.isZero()) {
        to.insert(Tables.BLOCK_SUMMARIES, new BlockSummaryRow(refBlockNum, id));
      }
    }
  }

  private void readPermission(RowSink to) throws IOException {
    long id = to.nextId(Tables.PERMISSIONS);
    PermissionSnapshot row = row(Section.PERMISSIONS, from -> PermissionSnapshot.read(id, from));
    to.insert(Tables.PERMISSIONS, row.permission());
    if (id != 0) {
      to.insert(Tables.PERMISSION_USAGE, row.usage());
    }
  }

  /** Tables are numbered as they are loaded, so a table's position is its id. */
  private void readEntries(RowSink to, Section section, long tableId) throws IOException {
    if (tableId < 0 || tableId >= to.nextId(Tables.CONTRACT_TABLES)) {
      throw ErrorCode.SNAPSHOT.because("rows belong to a table that is not listed");
    }
    SecondaryKind kind = section.secondaryKind();
    for (long left = in.row(JsonForm.VARUINT, ByteReader::readVarUint32); left > 0; left--) {
      if (kind == null) {
        to.insert(row(section, flatRow.begin(FlatTable.CONTRACT_ROWS, tableId)));
      } else {
        to.insert(
            Tables.secondaryRows(kind),
            row(section, from -> SecondaryRow.read(kind, tableId, from)));
      }
    }
  }

  private void readNestedTables(RowSink to) throws IOException {
    markRead(Section.CONTRACT_TABLES);
    ENTRY_SECTIONS.forEach(this::markRead);
    while (in.hasRow()) {
      long tableId = to.nextId(Tables.CONTRACT_TABLES);
      copyRow(to, Section.CONTRACT_TABLES, FlatTable.CONTRACT_TABLES);
      for (Section section : ENTRY_SECTIONS) {
        readEntries(to, section, tableId);
      }
    }
  }

  private GlobalPropertyRow readProperties(ByteReader from) {
    if (version == BlockStateCodec.VERSION) {
      return GlobalPropertyRow.read(from);
    }
    OptionalLong proposedAt =
        from.readBool() ? OptionalLong.of(from.readUint32()) : OptionalLong.empty();
    var proposed =
        version == 2
            ? ProducerSchedule.read(from).toAuthoritySchedule()
            : ProducerAuthoritySchedule.read(from);
    ChainConfig config = version <= 4 ? ChainConfig.readV0(from) : ChainConfig.read(from);
    Digest id = version == 2 ? chainId : from.readDigest();
    if (id == null) {
      throw ErrorCode.SNAPSHOT.because("the genesis state must come first");
    }
    if (version <= 3) {
      return new GlobalPropertyRow(proposedAt, proposed, config, id, WasmConfig.DEFAULT);
    }
    from.skip(KV_CONFIG_BYTES);
    return new GlobalPropertyRow(proposedAt, proposed, config, id, WasmConfig.read(from));
  }
}
