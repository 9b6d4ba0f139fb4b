import jadice.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import javax.xml.ws.soap.MTOMFeature;

/** Converts files to one PDF with jadice server's operation "run". MTOM=false in the environment sends them inline. */
public class Run {
  public static void main(String[] args) throws IOException {
    if (args.length < 2) fail("Usage: convert OUT.pdf FILE...");
    Job job = new Job();
    job.setTemplateLocation("resource:/jobtemplates/x2pdf.xml");
    for (int i = 1; i < args.length; i++) {
      Stream stream = new Stream();
      stream.setNodeId("node0");
      stream.setMimeType("unknown/*");
      stream.setDocumentData(Files.readAllBytes(Paths.get(args[i])));
      job.getStream().add(stream);
    }

    MTOMFeature mtom = new MTOMFeature(!"false".equals(System.getenv("MTOM")));
    JobResult result = new JadiceService().getJadicePort(mtom).run(job);

    for (LogEntry entry : result.getLogEntry()) {
      System.err.println(entry.getLevel() + " " + entry.getId() + ": " + entry.getMessage());
    }
    if (!result.getStatus().equals("COMPLETED")) fail("The job has " + result.getStatus() + ".");
    Stream pdf = result.getStream().get(0);
    Files.write(Paths.get(args[0]), pdf.getDocumentData());
    System.out.println(pdf.getMimeType() + " from " + pdf.getNodeId());
  }

  static void fail(String message) {
    System.err.println(message);
    System.exit(1);
  }
}
