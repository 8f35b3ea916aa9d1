/**
 * Isolates: Java programs that share a VM and nothing else, and the links between them. The names are those of JSR-121,
 * with which Atoll claims no compliance.
 */
package javax.isolate;
