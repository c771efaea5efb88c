package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_Double;
import static java.lang.constant.ConstantDescs.CD_Float;
import static java.lang.constant.ConstantDescs.CD_Object;

import dev.nyala.wasm.HostImport;
import dev.nyala.wasm.binary.BasicBlocks;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.ValueType;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;

/** The code of an imported function: it counts as a call, and hands over to the host's method. */
final class ImportBridge {
  private static final ClassDesc FAILURE = Names.of(RuntimeException.class);

  private ImportBridge() {}

  /** The type under which a host method can be imported. */
  static FunctionType typeOf(HostImport host) {
    var parameters = new ArrayList<ValueType>();
    for (int i = 1; i < host.method().getParameterCount(); i++) {
      host.argumentsOf(i).forEach(type -> parameters.add(valueType(type)));
    }
    Class<?> result = host.method().getReturnType();
    if (result == void.class) {
      return new FunctionType(parameters, null);
    }
    return new FunctionType(
        parameters, result == boolean.class ? ValueType.I32 : valueType(result));
  }

  private static ValueType valueType(Class<?> type) {
    return switch (type.descriptorString()) {
      case "I" -> ValueType.I32;
      case "J" -> ValueType.I64;
      case "F" -> ValueType.F32;
      case "D" -> ValueType.F64;
      default -> throw new IllegalArgumentException(type + " is not a WebAssembly type");
    };
  }

  /** {@code block} is the one to tell the probe of, or {@link BasicBlocks#NONE}. */
  static void write(CodeBuilder code, Signature signature, HostImport host, int block) {
    Method method = host.method();
    int machine = code.parameterSlot(signature.jvmArguments());
    code.aload(machine).iload(machine + 1).loadConstant(host.nanos());
    code.invokevirtual(Names.MACHINE, "enterHost", MethodTypeDesc.ofDescriptor("(II)V"));
    if (block != BasicBlocks.NONE) {
      code.aload(machine).loadConstant(block).iload(machine + 1).iconst_1().isub();
      code.invokevirtual(Names.MACHINE, "onBlock", Names.ON_BLOCK);
    }
    Label start = code.newBoundLabel();
    loadContext(code, machine, method);
    int argument = 0;
    for (int position = 1; position < method.getParameterCount(); position++) {
      HostImport.Conversion conversion = host.conversions().get(position);
      if (conversion != null) {
        loadContext(code, machine, conversion.factory());
      }
      for (int left = host.argumentsOf(position).size(); left > 0; left--, argument++) {
        ValueType type = signature.type().parameters().get(argument);
        code.loadLocal(Signature.kind(type), code.parameterSlot(argument));
        fromBits(code, type);
      }
      if (conversion != null) {
        for (int constant : conversion.constants()) {
          code.loadConstant(constant);
        }
        invoke(code, conversion.factory());
      }
    }
    for (Method guard : host.guards()) {
      loadContext(code, machine, guard);
      invoke(code, guard);
    }
    invoke(code, method);
    toBits(code, TypeKind.from(method.getReturnType()));
    code.return_(signature.resultKind());

    Label handler = code.newBoundLabel();
    code.aload(machine);
    code.invokestatic(
        Names.MACHINE, "hostFailed", MethodTypeDesc.of(FAILURE, FAILURE, Names.MACHINE));
    code.athrow().exceptionCatch(start, handler, handler, FAILURE);
  }

  private static void fromBits(CodeBuilder code, ValueType type) {
    if (type == ValueType.F32) {
      code.invokestatic(CD_Float, "intBitsToFloat", MethodTypeDesc.ofDescriptor("(I)F"));
    } else if (type == ValueType.F64) {
      code.invokestatic(CD_Double, "longBitsToDouble", MethodTypeDesc.ofDescriptor("(J)D"));
    }
  }

  private static void toBits(CodeBuilder code, TypeKind kind) {
    if (kind == TypeKind.FLOAT) {
      code.invokestatic(CD_Float, "floatToRawIntBits", MethodTypeDesc.ofDescriptor("(F)I"));
    } else if (kind == TypeKind.DOUBLE) {
      code.invokestatic(CD_Double, "doubleToRawLongBits", MethodTypeDesc.ofDescriptor("(D)J"));
    }
  }

  private static void loadContext(CodeBuilder code, int machine, Method receiver) {
    code.aload(machine)
        .getfield(Names.MACHINE, "context", CD_Object)
        .checkcast(Names.of(receiver.getParameterTypes()[0]));
  }

  private static void invoke(CodeBuilder code, Method method) {
    String descriptor =
        MethodType.methodType(method.getReturnType(), method.getParameterTypes())
            .toMethodDescriptorString();
    code.invokestatic(
        Names.of(method.getDeclaringClass()),
        method.getName(),
        MethodTypeDesc.ofDescriptor(descriptor),
        method.getDeclaringClass().isInterface());
  }
}
