# A colour printer that takes Apple raster, compressed, and wants the back sides rotated.
ATTR name printer-name "apple-raster"
ATTR text printer-make-and-model "Example Apple Raster"
ATTR integer printer-up-time 1
ATTR integer queued-job-count 0
ATTR keyword ipp-versions-supported "1.1","2.0"
ATTR enum operations-supported 2,4,5,6,8,9,10,11
ATTR charset charset-configured "utf-8"
ATTR charset charset-supported "utf-8"
ATTR naturalLanguage natural-language-configured "en"
ATTR naturalLanguage generated-natural-language-supported "en"
ATTR keyword pdl-override-supported "attempted"

ATTR mimeMediaType document-format-default "image/urf"
ATTR mimeMediaType document-format-supported "image/urf"
ATTR keyword compression-supported "none","gzip"
ATTR keyword urf-supported "V1.4","CP1","W8","SRGB24","RS300","DM3","PQ3-4"

ATTR boolean color-supported true
ATTR keyword print-color-mode-default "color"
ATTR keyword print-color-mode-supported "monochrome","color"
ATTR enum print-quality-default 4
ATTR enum print-quality-supported 3,4
ATTR resolution printer-resolution-default 300x300dpi
ATTR resolution printer-resolution-supported 300x300dpi
ATTR integer copies-default 1
ATTR rangeOfInteger copies-supported 1-99
ATTR keyword sides-default "one-sided"
ATTR keyword sides-supported "one-sided","two-sided-long-edge","two-sided-short-edge"
ATTR keyword output-bin-default "face-down"
ATTR keyword output-bin-supported "face-down"

ATTR keyword media-default "iso_a4_210x297mm"
ATTR keyword media-supported "iso_a4_210x297mm","na_letter_8.5x11in","iso_a5_148x210mm"
ATTR keyword media-col-supported "media-size","media-source","media-type","media-top-margin","media-bottom-margin","media-left-margin","media-right-margin"
ATTR collection media-col-default {
    MEMBER collection media-size {
        MEMBER integer x-dimension 21000
        MEMBER integer y-dimension 29700
    }
}
ATTR collection media-size-supported {
    MEMBER integer x-dimension 21000
    MEMBER integer y-dimension 29700
},{
    MEMBER integer x-dimension 21590
    MEMBER integer y-dimension 27940
},{
    MEMBER integer x-dimension 14800
    MEMBER integer y-dimension 21000
}
ATTR keyword media-source-supported "main","manual"
ATTR keyword media-type-supported "stationery","envelope"
ATTR integer media-top-margin-supported 423
ATTR integer media-bottom-margin-supported 423
ATTR integer media-left-margin-supported 423
ATTR integer media-right-margin-supported 423
