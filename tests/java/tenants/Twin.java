/** Another application has a class of this name, with other fields. */
class Twin {
    Object secret;

    static String inspect(Object stranger) {
        try {
            return String.valueOf(((Twin) stranger).secret);
        } catch (ClassCastException | LinkageError refusal) {
            return "refused";
        }
    }
}
