package dev.nyala.protocol.abi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.function.Consumer;

/** An ABI's own JSON form, as compilers write it and {@code get_abi} gives it. */
public final class AbiJson {
  private AbiJson() {}

  public static AbiDefinition read(Json json) {
    return new AbiDefinition(
        json.get("version").text(),
        json.get("types")
            .list(
                each ->
                    new AbiDefinition.Alias(
                        each.get("new_type_name").text(), each.get("type").text())),
        json.get("structs")
            .list(
                each ->
                    new AbiDefinition.Struct(
                        each.get("name").text(),
                        each.get("base").text(),
                        each.get("fields")
                            .list(
                                field ->
                                    new AbiDefinition.Field(
                                        field.get("name").text(), field.get("type").text())))),
        json.get("actions")
            .list(
                each ->
                    new AbiDefinition.ActionType(
                        each.get("name").name(),
                        each.get("type").text(),
                        each.get("ricardian_contract").text())),
        json.get("tables")
            .list(
                each ->
                    new AbiDefinition.TableType(
                        each.get("name").name(),
                        each.get("index_type").text(),
                        each.get("key_names").list(Json::text),
                        each.get("key_types").list(Json::text),
                        each.get("type").text())),
        json.get("ricardian_clauses")
            .list(each -> new AbiDefinition.Clause(each.get("id").text(), each.get("body").text())),
        json.get("error_messages")
            .list(
                each ->
                    new AbiDefinition.ErrorMessage(
                        each.get("error_code").int64(), each.get("error_msg").text())),
        json.get("abi_extensions").list(ExtensionJson::read),
        json.get("variants")
            .list(
                each ->
                    new AbiDefinition.Variant(
                        each.get("name").text(), each.get("types").list(Json::text))),
        json.get("action_results")
            .list(
                each ->
                    new AbiDefinition.ActionResult(
                        each.get("name").name(), each.get("result_type").text())));
  }

  /** What {@code setabi} takes: the definition, and its key-value tables if it has any. */
  public static Bytes pack(Json json) {
    ByteWriter out = new ByteWriter().write(read(json));
    KeyValueTables keyValues = KeyValueTables.in(json);
    return (keyValues.tables().isEmpty() ? out : out.write(keyValues)).toBytes();
  }

  public static void write(JsonWriter out, AbiDefinition abi, KeyValueTables keyValues) {
    out.beginObject().field("version", abi.version());
    objects(
        out,
        "types",
        abi.types(),
        each -> out.field("new_type_name", each.newTypeName()).field("type", each.type()));
    objects(
        out,
        "structs",
        abi.structs(),
        each ->
            objects(
                out.field("name", each.name()).field("base", each.base()),
                "fields",
                each.fields(),
                field -> out.field("name", field.name()).field("type", field.type())));
    objects(
        out,
        "actions",
        abi.actions(),
        each ->
            out.field("name", each.name())
                .field("type", each.type())
                .field("ricardian_contract", each.ricardianContract()));
    objects(
        out,
        "tables",
        abi.tables(),
        each ->
            out.field("name", each.name())
                .field("index_type", each.indexType())
                .key("key_names")
                .array(each.keyNames(), JsonWriter::text)
                .key("key_types")
                .array(each.keyTypes(), JsonWriter::text)
                .field("type", each.type()));
    objects(
        out,
        "ricardian_clauses",
        abi.ricardianClauses(),
        each -> out.field("id", each.id()).field("body", each.body()));
    objects(
        out,
        "error_messages",
        abi.errorMessages(),
        each ->
            out.key("error_code").unsigned(each.errorCode()).field("error_msg", each.errorMsg()));
    out.key("abi_extensions").array(abi.abiExtensions(), ExtensionJson::write);
    objects(
        out,
        "variants",
        abi.variants(),
        each -> out.field("name", each.name()).key("types").array(each.types(), JsonWriter::text));
    objects(
        out,
        "action_results",
        abi.actionResults(),
        each -> out.field("name", each.name()).field("result_type", each.resultType()));
    keyValues.writeField(out);
    out.endObject();
  }

  private static <T> void objects(
      JsonWriter out, String name, List<T> elements, Consumer<T> fields) {
    out.key(name)
        .array(
            elements,
            (to, each) -> {
              to.beginObject();
              fields.accept(each);
              to.endObject();
            });
  }
}
