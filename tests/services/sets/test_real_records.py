"""The main job, on a museum's real export."""

from lxml import etree
from sickle import Sickle

from support import oai
from support.edm import reference_judge


def test_the_stockholm_export_comes_out_of_the_feed_as_valid_edm(server, provider, corpus):
    export = corpus / "data/lido/se-nationalmuseum/2016-09"
    supply = ("supply", export, "--provider", provider, "--set", "art")

    clashing = server.eck(*supply)
    assert (clashing.returncode, "1 accepted, 353 rejected" in clashing.stdout) == (1, True)
    assert "--id-from recordID" in clashing.stdout
    assert server.eck(*supply, "--id-from", "recordID", "--commit").returncode == 0

    assert (
        len(list(Sickle(f"{server.url}/oai/{provider}").ListRecords(metadataPrefix="edm"))) == 354
    )
    for prefix in ("edm", "lido", "oai_dc"):
        for page in oai.pages(server, f"/oai/{provider}", metadataPrefix=prefix):
            oai.assert_valid(corpus, page)
    judge = reference_judge(corpus)
    items = oai.live(server, provider).values()
    assert [judge.first_fault(etree.tostring(item.metadata)) for item in items] == [None] * 354
