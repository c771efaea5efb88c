/** The commands, a class for each family. Each declares its parameters beside its work. */
@NullMarked
package dev.nyala.cleos.commands;

import org.jspecify.annotations.NullMarked;
