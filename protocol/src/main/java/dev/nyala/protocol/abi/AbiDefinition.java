package dev.nyala.protocol.abi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.transaction.Extension;
import java.util.List;
import java.util.function.Function;

/**
 * An ABI as a contract's author wrote it. Nothing here checks that its types make sense.
 *
 * <p>Each minor version of the format added a list at the end. In binary, older ABIs simply stop
 * early, and lists that this version does not know are ignored.
 */
public record AbiDefinition(
    String version,
    List<Alias> types,
    List<Struct> structs,
    List<ActionType> actions,
    List<TableType> tables,
    List<Clause> ricardianClauses,
    List<ErrorMessage> errorMessages,
    List<Extension> abiExtensions,
    List<Variant> variants,
    List<ActionResult> actionResults)
    implements Packable {

  /** Another name for a type. */
  public record Alias(String newTypeName, String type) {}

  /** A field of a struct. A type that ends in {@code $} may be absent at the end of the data. */
  public record Field(String name, String type) {}

  /** Fields that follow those of the base, which is the empty string if there is none. */
  public record Struct(String name, String base, List<Field> fields) {
    public Struct {
      fields = List.copyOf(fields);
    }
  }

  /** The type of an action's data. */
  public record ActionType(Name name, String type, String ricardianContract) {}

  /** The type of a table's rows. */
  public record TableType(
      Name name, String indexType, List<String> keyNames, List<String> keyTypes, String type) {
    public TableType {
      keyNames = List.copyOf(keyNames);
      keyTypes = List.copyOf(keyTypes);
    }
  }

  /** Legal prose that applies to the whole contract. */
  public record Clause(String id, String body) {}

  /** The text for a code that the contract passes to {@code eosio_assert_code}. */
  public record ErrorMessage(long errorCode, String errorMsg) {}

  /** A value of any one of several types. */
  public record Variant(String name, List<String> types) {
    public Variant {
      types = List.copyOf(types);
    }
  }

  /** The type of what an action returns. */
  public record ActionResult(Name name, String resultType) {}

  public AbiDefinition {
    types = List.copyOf(types);
    structs = List.copyOf(structs);
    actions = List.copyOf(actions);
    tables = List.copyOf(tables);
    ricardianClauses = List.copyOf(ricardianClauses);
    errorMessages = List.copyOf(errorMessages);
    abiExtensions = List.copyOf(abiExtensions);
    variants = List.copyOf(variants);
    actionResults = List.copyOf(actionResults);
  }

  /** Tells whether what an account holds counts as no ABI at all. */
  public static boolean isAbsent(Bytes stored) {
    return stored.size() <= 4;
  }

  public static AbiDefinition read(ByteReader in) {
    return new AbiDefinition(
        text(in),
        in.readList(item -> new Alias(text(item), text(item))),
        in.readList(
            item ->
                new Struct(
                    text(item),
                    text(item),
                    item.readList(field -> new Field(text(field), text(field))))),
        in.readList(item -> new ActionType(item.readName(), text(item), text(item))),
        in.readList(
            item ->
                new TableType(item.readName(), text(item), texts(item), texts(item), text(item))),
        in.readList(item -> new Clause(text(item), text(item))),
        in.readList(item -> new ErrorMessage(item.readUint64(), text(item))),
        in.readList(Extension::read),
        laterList(in, item -> new Variant(text(item), texts(item))),
        laterList(in, item -> new ActionResult(item.readName(), text(item))));
  }

  /** Writes every list, whatever the version, as cleos does. */
  @Override
  public void write(ByteWriter out) {
    out.writeString(version);
    out.writeList(
        types, (to, alias) -> to.writeString(alias.newTypeName()).writeString(alias.type()));
    out.writeListSize(structs.size());
    for (Struct struct : structs) {
      out.writeString(struct.name()).writeString(struct.base());
      out.writeList(
          struct.fields(), (to, field) -> to.writeString(field.name()).writeString(field.type()));
    }
    out.writeList(
        actions,
        (to, action) ->
            to.writeName(action.name())
                .writeString(action.type())
                .writeString(action.ricardianContract()));
    out.writeListSize(tables.size());
    for (TableType table : tables) {
      out.writeName(table.name()).writeString(table.indexType());
      out.writeList(table.keyNames(), ByteWriter::writeString);
      out.writeList(table.keyTypes(), ByteWriter::writeString).writeString(table.type());
    }
    out.writeList(
        ricardianClauses, (to, clause) -> to.writeString(clause.id()).writeString(clause.body()));
    out.writeList(
        errorMessages,
        (to, error) -> to.writeUint64(error.errorCode()).writeString(error.errorMsg()));
    out.writeList(abiExtensions);
    out.writeList(
        variants,
        (to, variant) ->
            to.writeString(variant.name()).writeList(variant.types(), ByteWriter::writeString));
    out.writeList(
        actionResults,
        (to, result) -> to.writeName(result.name()).writeString(result.resultType()));
  }

  private static <T> List<T> laterList(ByteReader in, Function<ByteReader, T> element) {
    return in.hasRemaining() ? in.readList(element) : List.of();
  }

  private static List<String> texts(ByteReader in) {
    return in.readList(AbiDefinition::text);
  }

  private static String text(ByteReader in) {
    return in.readBytes().toValidUtf8();
  }
}
