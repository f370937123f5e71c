import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.LongByReference;
import java.util.Map;

public class Interpolate {
    // A size_t is a long on a 64-bit system.
    interface Maxdiff extends Library {
        int CERTIFY = 1, STATUS_OK = 0;

        Pointer maxdiff_session_new(int flags);
        void maxdiff_session_free(Pointer session);
        Pointer maxdiff_run(Pointer session, String commands);
        void maxdiff_cancel(Pointer session);
        Pointer maxdiff_check(byte[] certificate, long length, String problem);
        int maxdiff_result_status(Pointer result);
        String maxdiff_result_text(Pointer result);
        Pointer maxdiff_result_certificate(Pointer result, long index, LongByReference length);
        void maxdiff_result_free(Pointer result);
    }

    public static void main(String[] arguments) {
        Maxdiff lib = Native.load("maxdiff_c", Maxdiff.class, Map.of(Library.OPTION_STRING_ENCODING, "UTF-8"));
        String script = "(declare-const x Int) (declare-const y Int) (declare-const z Int)"
            + "(assert (! (< x y z) :named A)) (assert (! (< z x) :named B))"
            + "(check-sat) (get-interpolants A B)";
        Pointer session = lib.maxdiff_session_new(Maxdiff.CERTIFY);
        Pointer answers = lib.maxdiff_run(session, script);
        System.out.print(lib.maxdiff_result_text(answers));

        LongByReference length = new LongByReference();
        byte[] certificate = lib.maxdiff_result_certificate(answers, 0, length).getByteArray(0, (int) length.getValue());
        lib.maxdiff_result_free(answers);
        lib.maxdiff_session_free(session);

        Pointer verdict = lib.maxdiff_check(certificate, certificate.length, script);
        boolean isValid = lib.maxdiff_result_status(verdict) == Maxdiff.STATUS_OK;
        System.out.println((isValid ? "valid " : "invalid ") + lib.maxdiff_result_text(verdict));
        lib.maxdiff_result_free(verdict);
        System.exit(isValid ? 0 : 1);
    }
}
