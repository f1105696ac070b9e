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
  ;; Through a pipe, the tool prints no colours and no progress line.
  (let ((process-connection-type nil)
        (words (list relrepair-program buffer-file-name)))
    (unless whole
      (push (format "--function-at=%d" (line-number-at-pos nil t)) (cdr words)))
    (compilation-start (mapconcat #'shell-quote-argument words " "))))

(provide 'relrepair)
;;; relrepair.el ends here
