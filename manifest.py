# To freeze the library into your own firmware, add to your board's manifest:
#     include("path/to/tlc59/manifest.py")
metadata(description="Driver for TI's TLC5921, TLC5922, TLC5925 and TLC5952", version="0.1.0")
package("tlc59", base_path="lib")
