;;; relrepair.el --- Run clang-relrepair on this buffer  -*- lexical-binding: t -*-

;;; Commentary:
;; M-x relrepair shows the findings in a compilation buffer.

;;; Code:

(require 'compile)

(defvar relrepair-program "clang-relrepair"
  "The program that `relrepair' runs.")

;;;###autoload
(defun relrepair (whole)
  "Repair the function around point; with prefix argument WHOLE, the file."
  (interactive "P")
  (unless buffer-file-name
    (user-error "This buffer has no file"))
  (save-buffer)
  (compilation-start
   (mapconcat #'shell-quote-argument
              `(,relrepair-program
                ,buffer-file-name
                ,@(unless whole
                    (list (format "--function-at=%d" (line-number-at-pos nil t)))))
              " ")))

(provide 'relrepair)
;;; relrepair.el ends here
