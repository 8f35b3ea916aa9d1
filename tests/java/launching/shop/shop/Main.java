package shop;

import java.util.ServiceLoader;
import java.util.function.Supplier;

/** Prints its service's answer, and what the module system made of the command line. */
public class Main {
    public static void main(String[] args) {
        Module own = Main.class.getModule();
        Supplier<?> service = ServiceLoader.load(Supplier.class).findFirst().orElseThrow();
        System.out.println(service.get());
        System.out.println(new Throwable().getStackTrace()[0]);
        System.out.println(service.getClass().getModule().isOpen("supplier", own));
        System.out.println(ModuleLayer.boot().findModule("java.sql").map(own::canRead));
        System.out.println(ModuleLayer.boot().modules().stream().map(Module::getName).sorted().toList());
        for (String name : new String[] {"jdk.module.path", "jdk.module.main", "java.class.path"}) {
            System.out.println(System.getProperty(name));
        }
    }
}
